#include "core/io/text/members.hpp"

#include "core/io/text/fault.hpp"
#include "core/io/text/words.hpp"

#include <fmt/format.h>

#include <filesystem>

namespace actimax {
namespace {

namespace fs = std::filesystem;

std::string base_name(const std::string& path) {
    return lower_case(path.substr(path.find_last_of("/\\") + 1));
}

/// From the likeliest to hold the graph to the least likely.
enum class Promise : std::uint8_t { graph, document, nodes, none };

Promise promise_of(const std::string& path) {
    const std::string name = base_name(path);
    const std::string stem = name.substr(0, name.rfind('.'));
    const std::string extension = name.substr(stem.size());
    const auto starts = [&](std::string_view start) { return name.starts_with(start); };
    if (std::ranges::any_of(std::initializer_list<std::string_view>{".", "readme", "license",
                                                                    "licence", "citing", "meta."},
                            starts) ||
        (starts("_") && extension.empty()) || // Such as Spark's _SUCCESS.
        is_one_of(extension, {".html", ".htm", ".md", ".pdf", ".png", ".jpg", ".bib", ".py",
                              ".docx", ".crc"})) {
        return Promise::none;
    }
    const std::string last_word = stem.substr(stem.find_last_of("_-. ") + 1);
    const bool about_nodes = starts("ent.") || is_one_of(last_word, {"nodes", "vertices", "target",
                                                                     "features", "labels"});
    if (is_one_of(extension, {".json", ".xlsx"})) {
        return about_nodes ? Promise::none : Promise::document;
    }
    return about_nodes ? Promise::nodes : Promise::graph;
}

std::vector<std::string> graphs_among(std::vector<std::string> names) {
    Promise best = Promise::nodes;
    for (const std::string& name : names) {
        best = std::min(best, promise_of(name));
    }
    std::erase_if(names, [&](const std::string& name) { return promise_of(name) != best; });
    return names;
}

/// What the names of a table's parts share. Spark puts a job's id after "part-" and the number.
std::string pattern_of(const std::string& path) {
    std::string name = base_name(path);
    if (name.starts_with("part-")) {
        return "part-";
    }
    std::erase_if(name, is_digit);
    return name;
}

/// Hive and Spark put parts into folders such as year=2024. Any other folder is only listed, so
/// that the files beside it are not taken for all there is.
std::vector<std::string> list_folder(const fs::path& folder) {
    std::vector<std::string> names;
    try {
        for (fs::recursive_directory_iterator at(folder), end; at != end; ++at) {
            if (!at->is_directory()) {
                names.push_back(at->path().lexically_relative(folder));
            } else if (at->path().filename().string().find('=') == std::string::npos) {
                at.disable_recursion_pending();
                if (promise_of(at->path()) != Promise::none) {
                    names.push_back(at->path().lexically_relative(folder).string() + "/");
                }
            }
        }
    } catch (const fs::filesystem_error& error) {
        throw Fault("the directory cannot be listed (" + error.code().message() + ")");
    }
    std::ranges::sort(names);
    return names;
}

} // namespace

std::string choose_member(const std::vector<std::string>& names, const std::string& wanted,
                          std::string_view holder) {
    if (names.empty()) {
        throw Fault(fmt::format("the {} holds no files", holder));
    }
    std::vector<std::string> matches = wanted.empty() ? graphs_among(names) : names;
    if (!wanted.empty()) {
        const bool whole_path = std::ranges::count(names, wanted) > 0;
        std::erase_if(matches, [&](const std::string& name) {
            return whole_path ? name != wanted : !name.ends_with("/" + wanted);
        });
    }
    if (matches.empty()) {
        throw Fault(fmt::format("the {} holds no {}; choose among its files with ", holder,
                                wanted.empty() ? "graph" : quote(wanted)) +
                    mention("member") + ": " + list_of(names));
    }
    if (matches.size() > 1) {
        throw Fault(fmt::format("the {} holds several graphs; choose one with ", holder) +
                    mention("member") + ": " + list_of(matches));
    }
    return matches.front();
}

std::vector<std::string> files_in_folder(const std::string& path, const std::string& wanted) {
    std::error_code ignored; // Opening the path will report it.
    if (path == "-" || !fs::is_directory(path, ignored)) {
        return {};
    }
    const std::vector<std::string> names = list_folder(path);
    if (wanted.empty() &&
        std::ranges::any_of(names, [](auto& name) { return name.ends_with('/'); })) {
        throw Fault("this directory holds others; name one of them or a file: " + list_of(names));
    }
    std::vector<std::string> chosen = graphs_among(names);
    const auto is_part = [&](const std::string& name) {
        return pattern_of(name) == pattern_of(chosen[0]);
    };
    if (!wanted.empty() || chosen.empty() || !std::ranges::all_of(chosen, is_part)) {
        chosen = {choose_member(names, wanted, "directory")};
    }
    for (std::string& name : chosen) {
        name = fs::path(path) / name;
    }
    return chosen;
}

} // namespace actimax
