#pragma once

#include <actimax/error.hpp>

#include <cstdint>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>

namespace actimax {

/// What is wrong with an input, as "cause; remedy". Readers throw it without knowing the file's
/// name, and `blaming` turns it into the user's error.
class Fault : public std::runtime_error {
public:
    explicit Fault(const Message& cause) : Fault(0, cause) {}
    Fault(std::uint64_t line, const Message& cause)
        : std::runtime_error(cause.text()), cause_(std::make_shared<const Message>(cause)),
          line_(line) {}

    /// The text of `what()`, with the options that it names.
    [[nodiscard]] const Message& cause() const { return *cause_; }

    /// Counted from 1; 0 if the fault has no line.
    [[nodiscard]] std::uint64_t line() const { return line_; }

    /// The same fault, found in a block of text that follows `lines` others.
    [[nodiscard]] Fault after(std::uint64_t lines) const { return {line_ + lines, cause()}; }

private:
    std::shared_ptr<const Message> cause_;
    std::uint64_t line_;
};

/// Runs `read`, and turns a Fault into an InputError that names the source and the line.
template <typename Read>
auto blaming(const std::string& source, Read read, const std::string& unit = "line") {
    try {
        return read();
    } catch (const Fault& fault) {
        const std::string place =
            fault.line() > 0 ? ", " + unit + " " + std::to_string(fault.line()) : "";
        throw InputError(source + place + ": " + fault.cause());
    }
}

inline constexpr std::size_t max_line_bytes = std::size_t{1} << 20U;
inline constexpr std::size_t max_label_bytes = std::size_t{1} << 16U;
inline constexpr std::size_t max_columns = 1000;
inline constexpr std::size_t max_nesting = 100;

} // namespace actimax
