#include "output/json_writer.hpp"

#include "output/escape.hpp"
#include "output/numbers.hpp"

#include <rapidjson/prettywriter.h>
#include <rapidjson/stringbuffer.h>

#include <cmath>
#include <new>
#include <ostream>

namespace actimax::app {
namespace {

// NOLINTBEGIN(readability-identifier-naming): RapidJSON's names.
/// RapidJSON would use the null pointer of a refused allocation.
struct CheckedAllocator : rapidjson::CrtAllocator {
    void* Realloc(void* block, std::size_t size, std::size_t new_size) {
        void* moved = CrtAllocator::Realloc(block, size, new_size);
        return moved != nullptr || new_size == 0 ? moved : throw std::bad_alloc();
    }
};
// NOLINTEND(readability-identifier-naming)

using Utf8 = rapidjson::UTF8<>;
using Buffer = rapidjson::GenericStringBuffer<Utf8, CheckedAllocator>;

} // namespace

struct JsonWriter::State {
    explicit State(std::ostream& stream) : out(stream) { events.SetIndent(' ', 2); }

    /// Between events, so that no character is cut in two.
    void pass_on() {
        constexpr std::size_t block_bytes = std::size_t{1} << 16U; // What a pipe holds.
        if (events.IsComplete()) {
            buffer.Put('\n');
        } else if (buffer.GetSize() < block_bytes) {
            return;
        }
        out << printable_lines({buffer.GetString(), buffer.GetSize()});
        buffer.Clear();
    }

    std::ostream& out;
    Buffer buffer;
    rapidjson::PrettyWriter<Buffer, Utf8, Utf8, CheckedAllocator> events{buffer};
};

JsonWriter::JsonWriter(std::ostream& out) : state_(std::make_unique<State>(out)) {}

JsonWriter::~JsonWriter() = default;

void JsonWriter::put_null() {
    state_->events.Null();
}

void JsonWriter::put_flag(bool flag) {
    state_->events.Bool(flag);
}

void JsonWriter::put_count(std::uint64_t count) {
    state_->events.Uint64(count);
}

// With the same digits as in a table, and so that a reader takes a whole number for a real one.
void JsonWriter::put_real(double number) {
    if (!std::isfinite(number)) {
        put_null();
        return;
    }
    std::string text = exact(number);
    text += text.find_first_of(".e") == std::string::npos ? ".0" : "";
    state_->events.RawValue(text.data(), text.size(), rapidjson::kNumberType);
}

void JsonWriter::put_string(std::string_view text) {
    state_->events.String(text.data(), static_cast<rapidjson::SizeType>(text.size()));
}

void JsonWriter::open_object() {
    state_->events.StartObject();
}

void JsonWriter::close_object() {
    state_->events.EndObject();
    state_->pass_on();
}

void JsonWriter::open_list() {
    state_->events.StartArray();
}

void JsonWriter::close_list() {
    state_->events.EndArray();
    state_->pass_on();
}

} // namespace actimax::app
