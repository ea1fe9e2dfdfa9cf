#pragma once

#include <actimax/message.hpp>
#include <actimax/solve.hpp>

#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace actimax::app {

/// The text given to an option. Each reading takes all of the text, in decimal, or throws an
/// InputError that names the option.
class Value {
public:
    /// `subject` is what a refusal calls it: most often the mention of an option.
    Value(Message subject, std::string text)
        : subject_(std::move(subject)), text_(std::move(text)) {}

    /// Any text that is not empty.
    [[nodiscard]] const std::string& text() const;
    /// Nothing if the text is no number.
    [[nodiscard]] std::optional<double> number() const;
    [[nodiscard]] double positive() const;
    /// A positive number, or a share such as 30%.
    [[nodiscard]] TargetValue target() const;
    /// Strictly between 0 and 1.
    [[nodiscard]] double fraction() const;
    /// Also written as 1e6 or 2.5e6.
    [[nodiscard]] std::uint64_t
    whole(std::uint64_t least = 1,
          std::uint64_t most = std::numeric_limits<std::uint64_t>::max()) const;
    /// A size such as 512M or 1.5GiB, in powers of 1024.
    [[nodiscard]] std::uint64_t bytes() const;
    /// The text's place among `words`, in any letter case.
    [[nodiscard]] std::size_t choice(std::span<const std::string_view> words) const;
    /// The parts between commas, or another mark.
    [[nodiscard]] std::vector<Value> items(char separator = ',') const;
    /// A positive number, or all those of a range FROM:TO:STEP.
    [[nodiscard]] std::vector<double> series() const;

    [[noreturn]] void refuse(const std::string& remedy) const;

private:
    Message subject_;
    std::string text_;
};

std::string lower_case(std::string_view text);

/// " (did you mean 'x'?)" for the word that `typed` most resembles, or nothing if none is near.
std::string suggestion(std::string_view typed, std::span<const std::string_view> words);

/// "a, b or c".
std::string alternatives(std::span<const std::string_view> words);

} // namespace actimax::app
