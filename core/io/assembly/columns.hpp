#pragma once

#include "core/io/assembly/arc_array.hpp"
#include "core/io/text/fault.hpp"

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace actimax {

/// The first entries that keep a column from being used.
struct ColumnFaults {
    std::optional<Fault> as_amount;      ///< Missing, not a number, negative or infinite.
    std::optional<Fault> as_probability; ///< One of those, or above 1.

    /// For an entry that is no number at all.
    void note(std::uint64_t line, const Message& cause);
    void note_missing(std::uint64_t line) { note(line, "is missing; give every arc one"); }

    // The remedies that name an option. A binary graph stores only a cause's text, so `restored`
    // must know each of them, and their wording is a part of that format.
    static Message remedy_above_one();
    static Message remedy_for_size_line();
    static Message restored(const std::string& cause);
};

/// A value that the input gives each arc, beside its two ends.
struct Column {
    std::uint64_t number = 0; ///< Its place in a row, counted from 1.
    std::string name;         ///< May be empty.
    ColumnFaults faults;
    bool implied = false; ///< Whether no entry has given a value yet, in a format with a default.

    /// One value an arc, once repeats are merged. Empty if the column is unusable or unwanted.
    ArcArray<double> sums;
    /// Repeats combined as independent tries. Empty where that gives `sums`, or cannot be done.
    ArcArray<double> tries;

    /// Its name, or else its number.
    [[nodiscard]] std::string title() const { return name.empty() ? std::to_string(number) : name; }
};

/// The columns of a format whose edges have just a weight.
std::vector<Column> weight_column(bool implied = false);

/// Throws Fault past the limit.
void check_column_count(std::size_t count);

/// Where the arcs' probabilities and strengths come from.
struct Weighting {
    enum class Rule : std::uint8_t { weighted_cascade, constant, trivalency, column, share };

    Rule rule = Rule::weighted_cascade;
    double probability = 0;
    std::string probability_column; ///< For the rules `column` and `share`.
    double strength = 1;
    std::string strength_column; ///< If empty, every arc has `strength`.

    /// From the values of --probability and --activity. Throws InputError.
    static Weighting parse(const std::string& probability, const std::string& activity);
};

/// The columns that a weighting uses, by their place in a list.
struct ColumnChoice {
    std::optional<std::size_t> probability;
    std::optional<std::size_t> strength;
    bool within_one = false; ///< Whether the first must hold probabilities, not shares.

    ColumnChoice() = default;
    /// Throws Fault if a column is not there.
    ColumnChoice(const Weighting& weighting, std::span<const Column> columns);

    [[nodiscard]] bool uses(std::size_t column) const {
        return probability == column || strength == column;
    }

    /// The first fault that stands in the way of this choice, if there is one.
    [[nodiscard]] std::optional<Fault> first_fault(std::span<const Column> columns) const;
};

} // namespace actimax
