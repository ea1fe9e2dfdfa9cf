#include "python/wording.hpp"

#include "session/console.hpp"

#include <algorithm>
#include <iomanip>
#include <map>
#include <sstream>

namespace actimax::python {
namespace {

std::string keyword_of(const OptionMention& option) {
    std::string keyword = option.name;
    std::ranges::replace(keyword, '-', '_');
    return keyword;
}

/// The value as it would be written in a call.
std::string literal_of(const OptionMention& option) {
    const std::map<std::string, std::string> answers{
        {"yes", "True"}, {"no", "False"}, {"yes|no", "True or False"}};
    const bool is_question = option.name == "header" || option.name == "size-line";
    if (is_question && answers.contains(option.value)) {
        return answers.at(option.value);
    }
    std::ostringstream text;
    text << std::quoted(option.value);
    return text.str();
}

std::string spelling_of(const OptionMention& option) {
    const std::string keyword = keyword_of(option);
    if (!option.value.empty()) {
        return keyword + "=" + literal_of(option);
    }
    const bool is_flag = keyword == "directed" || keyword == "undirected" || keyword == "reverse";
    return is_flag ? keyword + "=True" : "`" + keyword + "`";
}

} // namespace

std::string in_python_terms(const Message& message) {
    std::string text;
    std::size_t copied = 0;
    for (const OptionMention& option : message.options()) {
        text += message.text().substr(copied, option.start - copied) + spelling_of(option);
        copied = option.start + option.length;
    }
    return text + message.text().substr(copied);
}

std::vector<std::string> in_python_terms(const std::vector<std::string>& notices,
                                         const std::vector<std::vector<OptionMention>>& options) {
    std::vector<std::string> texts;
    for (const Message& notice : app::messages_of(notices, options)) {
        texts.push_back(in_python_terms(notice));
    }
    return texts;
}

std::vector<std::string> keywords_in(const Message& message) {
    std::vector<std::string> keywords(message.options().size());
    std::ranges::transform(message.options(), keywords.begin(), keyword_of);
    return keywords;
}

app::Phrases python_phrases() {
    return {.list_of_datasets = "actimax.datasets()",
            .writer_of_plans = "solve(output=...)",
            .for_the_whole_plan = ".plan has them all",
            .for_the_whole_ranking = ".spread has them all",
            .same_request = "the same call"};
}

} // namespace actimax::python
