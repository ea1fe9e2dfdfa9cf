#include "cli/command_line.hpp"

#include "cli/help.hpp"
#include "session/writing.hpp"

#include <actimax/error.hpp>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <fmt/format.h>
#include <fmt/ranges.h>

namespace actimax::app {
namespace {

const Command& find_command(const std::vector<Command>& commands, const std::string& name) {
    std::vector<std::string_view> names;
    for (const Command& command : commands) {
        if (command.name == name) {
            return command;
        }
        names.emplace_back(command.name);
    }
    throw InputError(fmt::format("'{}' is not a command{}; start with {}", name,
                                 suggestion(name, names), alternatives(names)));
}

/// The last of a repeated option holds, so that a script can override its defaults. But whoever
/// names two files may well expect both to be used.
void note_dropped_files(const Option& option, const CLI::Option& parsed,
                        std::vector<Message>& notices) {
    if (parsed.count() < 2 ||
        !(option.placeholder.starts_with("FILE") || option.names == "--strategy")) {
        return;
    }
    std::vector<std::string> dropped = parsed.results();
    std::erase(dropped, parsed.results().back());
    if (!dropped.empty()) {
        notices.push_back(mention(parsed.get_lnames().front()) +
                          fmt::format(" is given more than once; only {} is used, and not {}",
                                      parsed.results().back(), fmt::join(dropped, " or ")));
    }
}

/// CLI11 only splits the words. Values stay text, because it reads 010 as 8 and -1 as 2^64 - 1.
class Parser {
public:
    explicit Parser(const Command& command) : command_(command) {
        app_.allow_extras();
        for (const OptionGroup& group : command.groups) {
            for (const Option& option : group.options) {
                CLI::Option* parsed = option.placeholder.empty() ? app_.add_flag(option.names)
                                                                 : app_.add_option(option.names);
                options_.emplace_back(&option, parsed->take_last());
            }
        }
    }

    std::optional<CommandLine> parse(const std::vector<std::string>& words) {
        try {
            app_.parse(std::vector(words.rbegin(), words.rend()));
        } catch (const CLI::CallForHelp&) {
            print(command_help(command_));
            return std::nullopt;
        } catch (const CLI::ArgumentMismatch&) {
            refuse(words.back() + " needs a value");
        } catch (const CLI::ParseError& error) {
            refuse(error.what());
        }
        CommandLine line{{.command = command_.run, .graph = operand()}};
        for (const auto& [option, parsed] : options_) {
            store(*option, *parsed, line.arguments);
            note_dropped_files(*option, *parsed, line.notices);
        }
        return line;
    }

private:
    [[noreturn]] void refuse(const std::string& cause) const {
        throw InputError(fmt::format("{}; see `actimax {} --help`", cause, command_.name));
    }

    [[noreturn]] void refuse_option(const std::string& word) const {
        std::vector<std::string_view> names;
        names.reserve(options_.size());
        for (const auto& [option, parsed] : options_) {
            names.emplace_back(parsed->get_lnames().front());
        }
        const std::string name = word.substr(0, word.find('='));
        const std::size_t dashes = std::min(name.find_first_not_of('-'), name.size());
        std::string hint = suggestion(name.substr(dashes), names);
        if (!hint.empty()) {
            hint.insert(hint.find('\'') + 1, "--");
        }
        refuse(fmt::format("{} has no option {}{}", command_.name, name, hint));
    }

    /// The one word that is not an option.
    [[nodiscard]] std::string operand() const {
        std::vector<std::string> operands;
        bool options_ended = false;
        for (const std::string& word : app_.remaining()) {
            if (word == "--" && !options_ended) {
                options_ended = true;
            } else if (word.size() > 1 && word.front() == '-' && !options_ended) {
                refuse_option(word);
            } else {
                operands.push_back(word);
            }
        }
        if (operands.size() > (command_.operand.empty() ? 0 : 1)) {
            refuse(fmt::format("'{}' is one argument too many", operands.back()));
        }
        if (command_.operand == "GRAPH" && (operands.empty() || operands.front().empty())) {
            refuse(command_.name + " needs a GRAPH: a file, -, a data set's name, or example");
        }
        return operands.empty() ? "" : operands.front();
    }

    void store(const Option& option, const CLI::Option& parsed, Arguments& arguments) const {
        const std::string name = parsed.get_name();
        if (parsed.count() == 0) {
            if (option.required) {
                refuse(fmt::format("{} needs {} {}", command_.name, name, option.placeholder));
            }
            return;
        }
        if (!option.excludes.empty() && app_.count(option.excludes) > 0) {
            refuse(fmt::format("give either {} or {}, not both", option.excludes, name));
        }
        const std::span<const std::string> texts = parsed.results();
        for (const std::string& text : option.adds_up ? texts : texts.last(1)) {
            if (option.placeholder.empty() && text != "true") {
                refuse(name + " takes no value");
            }
            if (text.starts_with("--")) {
                refuse(fmt::format("{} needs a value before {}", name, text));
            }
            option.store(arguments, Value(mention(parsed.get_lnames().front()), text));
        }
    }

    const Command& command_;
    CLI::App app_;
    std::vector<std::pair<const Option*, const CLI::Option*>> options_;
};

} // namespace

std::optional<CommandLine> parse_command_line(int argc, char** argv) {
    const std::vector<Command> commands = all_commands();
    if (argc < 2) {
        throw InputError("no command was given; try `actimax solve example`, or `actimax --help`");
    }
    const std::string first = argv[1];
    const std::vector<std::string> rest(argv + 2, argv + argc);
    if (first == "--version" || first == "-V") {
        print("actimax " ACTIMAX_VERSION "\n");
        return std::nullopt;
    }
    if (first == "--help" || first == "-h" || first == "help") {
        print(rest.empty() ? program_help(commands)
                           : command_help(find_command(commands, rest.front())));
        return std::nullopt;
    }
    return Parser(find_command(commands, first)).parse(rest);
}

} // namespace actimax::app
