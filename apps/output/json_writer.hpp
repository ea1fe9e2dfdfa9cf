#pragma once

#include <concepts>
#include <cstdint>
#include <iosfwd>
#include <memory>
#include <string_view>

namespace actimax::app {

/// Writes one JSON document as it is made, so that a long list takes no memory. No string in it
/// can steer a terminal.
class JsonWriter {
public:
    explicit JsonWriter(std::ostream& out);
    ~JsonWriter();
    JsonWriter(const JsonWriter&) = delete;
    JsonWriter& operator=(const JsonWriter&) = delete;

    /// A flag, a number, a string, an optional or a range of these, or a function that writes an
    /// object's fields.
    template <typename Value> void put(const Value& value) {
        if constexpr (std::same_as<Value, bool>) {
            put_flag(value);
        } else if constexpr (std::unsigned_integral<Value>) {
            put_count(value);
        } else if constexpr (std::floating_point<Value>) {
            put_real(value);
        } else if constexpr (std::convertible_to<Value, std::string_view>) {
            put_string(value);
        } else if constexpr (requires { value.has_value(); }) {
            value ? put(*value) : put_null();
        } else if constexpr (std::invocable<Value>) {
            open_object();
            value();
            close_object();
        } else {
            open_list();
            for (const auto& item : value) {
                put(item);
            }
            close_list();
        }
    }

    /// The value is null unless it `applies`.
    template <typename Value>
    void field(std::string_view name, const Value& value, bool applies = true) {
        put_string(name);
        applies ? put(value) : put_null();
    }

    /// A list with an object for each item.
    template <typename Items, typename WriteFields>
    void objects(std::string_view name, const Items& items, WriteFields write_fields) {
        put_string(name);
        open_list();
        for (const auto& item : items) {
            put([&] { write_fields(item); });
        }
        close_list();
    }

private:
    void put_null();
    void put_flag(bool flag);
    void put_count(std::uint64_t count);
    void put_real(double number);
    void put_string(std::string_view text);
    void open_object();
    void close_object();
    void open_list();
    void close_list();

    struct State;
    std::unique_ptr<State> state_;
};

} // namespace actimax::app
