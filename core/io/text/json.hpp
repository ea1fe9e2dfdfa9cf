#pragma once

#include "core/io/text/input.hpp"

#include <string>
#include <string_view>

namespace actimax {

/// Walks through JSON as it streams by, within the limits on nesting and on a string's length.
class JsonReader {
public:
    JsonReader() = default;
    JsonReader(const JsonReader&) = delete;
    JsonReader& operator=(const JsonReader&) = delete;
    virtual ~JsonReader() = default;

    void parse_all(Input& input);

protected:
    // `key` is empty in a list and at the top.
    virtual void open(std::string_view key, bool is_list) = 0;
    virtual void close() = 0;
    /// A number comes as it is written, and null as empty text.
    virtual void value(std::string_view key, const std::string& text, bool is_number) = 0;

    /// A list, object or string that is not wanted is passed over at any length, and only its
    /// brackets and quotes are checked. No event comes for it.
    [[nodiscard]] virtual bool wants(std::string_view /*key*/) const { return true; }

    [[nodiscard]] std::uint64_t line() const { return line_; }

    /// Of the value in hand: it tells "true" from true.
    [[nodiscard]] bool is_string() const { return is_string_; }

private:
    class Walk;

    std::uint64_t line_ = 1;
    bool is_string_ = false;
};

} // namespace actimax
