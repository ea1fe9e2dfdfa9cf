#include "core/io/assembly/columns.hpp"

#include "core/io/text/words.hpp"

#include <fmt/format.h>

#include <cmath>

namespace actimax {
namespace {

/// What follows `prefix`; empty if `text` does not start with it.
std::string after(std::string_view prefix, const std::string& text) {
    return text.starts_with(prefix) ? text.substr(prefix.size()) : "";
}

std::size_t find_column(const std::string& wanted, std::span<const Column> columns,
                        const std::string& option) {
    const auto matching = [&](auto matches) {
        std::vector<std::size_t> found;
        for (std::size_t i = 0; i < columns.size(); ++i) {
            if (matches(columns[i])) {
                found.push_back(i);
            }
        }
        return found;
    };
    auto found = matching([&](const Column& c) { return c.number == parse_count(wanted); });
    if (found.empty()) {
        found = matching([&](const Column& c) { return c.name == wanted; });
    }
    if (found.empty()) {
        found = matching([&](const Column& c) { return lower_case(c.name) == lower_case(wanted); });
    }
    if (found.size() == 1) {
        return found.front();
    }
    std::vector<std::string> offered;
    for (const Column& column : columns) {
        offered.push_back(column.name.empty() ? column.title()
                                              : fmt::format("{} ({})", column.number, column.name));
    }
    throw Fault(mention(option) +
                fmt::format(" asks for column {}, but {}; {}", quote(wanted),
                            found.empty() ? "there is no such column beside the arcs' two ends"
                                          : "several have that name",
                            offered.empty() ? "give it a number instead"
                                            : "choose among " + list_of(offered)));
}

} // namespace

void ColumnFaults::note(std::uint64_t line, const Message& cause) {
    for (std::optional<Fault>* fault : {&as_amount, &as_probability}) {
        if (!*fault) {
            fault->emplace(line, cause);
        }
    }
}

Message ColumnFaults::remedy_above_one() {
    return "correct it, or scale the column with " + mention("probability", "share:C");
}

Message ColumnFaults::remedy_for_size_line() {
    return "add it, or pass " + mention("size-line", "yes") + " if the line gives the counts";
}

Message ColumnFaults::restored(const std::string& cause) {
    for (const Message& remedy : {remedy_above_one(), remedy_for_size_line()}) {
        if (cause.ends_with(remedy.text())) {
            return cause.substr(0, cause.size() - remedy.text().size()) + remedy;
        }
    }
    return cause;
}

std::vector<Column> weight_column(bool implied) {
    std::vector<Column> columns;
    columns.push_back({.number = 3, .name = "weight", .implied = implied});
    return columns;
}

void check_column_count(std::size_t count) {
    if (count > max_columns) {
        throw Fault("there are more columns than the limit of 1000; keep those that are needed");
    }
}

Weighting Weighting::parse(const std::string& probability, const std::string& activity) {
    Weighting weighting;
    const double number = parse_number(probability).value_or(-1);
    weighting.probability_column = after("column:", probability) + after("share:", probability);
    if (probability == "trivalency") {
        weighting.rule = Rule::trivalency;
    } else if (!weighting.probability_column.empty()) {
        weighting.rule = probability.starts_with("share:") ? Rule::share : Rule::column;
    } else if (number >= 0 && number <= 1) {
        weighting.rule = Rule::constant;
        weighting.probability = number;
    } else if (probability != "wc") {
        throw InputError(mention("probability") + " cannot be " + quote(probability) +
                         "; give wc, a number in [0, 1], trivalency, column:C or share:C");
    }
    weighting.strength_column = after("column:", activity);
    if (weighting.strength_column.empty()) {
        weighting.strength = parse_number(activity).value_or(-1);
        if (!std::isfinite(weighting.strength) || weighting.strength <= 0) {
            throw InputError(mention("activity") + " cannot be " + quote(activity) +
                             "; give a finite strength above 0, or column:C");
        }
    }
    return weighting;
}

ColumnChoice::ColumnChoice(const Weighting& weighting, std::span<const Column> columns)
    : within_one(weighting.rule == Weighting::Rule::column) {
    if (!weighting.probability_column.empty()) {
        probability = find_column(weighting.probability_column, columns, "probability");
    }
    if (!weighting.strength_column.empty()) {
        strength = find_column(weighting.strength_column, columns, "activity");
    }
}

std::optional<Fault> ColumnChoice::first_fault(std::span<const Column> columns) const {
    std::optional<Fault> first;
    const auto consider = [&](const std::optional<Fault>& fault, const Column& column,
                              std::string_view role) {
        if (fault && (!first || fault->line() < first->line())) {
            first.emplace(fault->line(), fmt::format("the {} in column {} ", role, column.title()) +
                                             fault->cause());
        }
    };
    if (probability) {
        const Column& column = columns[*probability];
        consider(within_one ? column.faults.as_probability : column.faults.as_amount, column,
                 within_one ? "probability" : "share");
    }
    if (strength) {
        consider(columns[*strength].faults.as_amount, columns[*strength], "strength");
    }
    return first;
}

} // namespace actimax
