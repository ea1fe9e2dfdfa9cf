#include "core/io/text/json.hpp"

#include "core/io/text/fault.hpp"

#include <nlohmann/json.hpp>

#include <istream>
#include <utility>

namespace actimax {

/// Both ends of nlohmann's parser: the bytes that go in, and the events that come out.
class JsonReader::Walk final : public std::streambuf, public nlohmann::json::json_sax_t {
public:
    Walk(JsonReader& reader, Input& input) : reader_(reader), input_(input) {}

    bool null() override { return give("", false); }
    bool boolean(bool flag) override { return give(flag ? "true" : "false", false); }
    bool number_integer(std::int64_t number) override { return give(std::to_string(number), true); }
    bool number_unsigned(std::uint64_t number) override {
        return give(std::to_string(number), true);
    }
    bool number_float(double /*number*/, const std::string& text) override {
        // The parser has put in the locale's decimal mark.
        std::string written = text;
        std::ranges::replace(written, ',', '.');
        return give(written, true);
    }
    bool string(std::string& text) override { return give(text, false, true); }
    bool binary(binary_t& /*bytes*/) override { return false; }
    bool start_object(std::size_t /*size*/) override { return start(false); }
    bool start_array(std::size_t /*size*/) override { return start(true); }
    bool end_object() override { return end(); }
    bool end_array() override { return end(); }

    bool key(std::string& name) override {
        key_ = name;
        unwanted_ = !reader_.wants(name);
        token_bytes_ = 0;
        return true;
    }

    bool parse_error(std::size_t /*position*/, const std::string& /*token*/,
                     const nlohmann::json::exception& error) override {
        if (dynamic_cast<const nlohmann::json::out_of_range*>(&error) != nullptr) {
            throw Fault(reader_.line_, "the JSON holds a number that is not finite; correct it");
        }
        if (std::string_view(error.what()).find("UTF-8") != std::string::npos) {
            throw Fault(reader_.line_,
                        "the JSON is not UTF-8; name its encoding with " + mention("encoding"));
        }
        fail_as_malformed();
    }

private:
    [[noreturn]] void fail_as_malformed() const {
        throw Fault(reader_.line_,
                    "the JSON is malformed or cut short; export it again, as one document");
    }

    void check_depth(std::size_t depth) const {
        if (depth > max_nesting) {
            throw Fault(reader_.line_, "the JSON nests deeper than the limit of 100; flatten it");
        }
    }

    /// Follows the strings and the lines through one more byte.
    void follow(char byte) {
        if (byte == '\0') { // The parser would take it for the end.
            throw Fault(reader_.line_, "the JSON holds a zero byte; copy or export it again");
        }
        in_string_ = in_string_ != (byte == '"' && !escaped_);
        escaped_ = byte == '\\' && !escaped_;
        reader_.line_ += byte == '\n' ? 1 : 0;
    }

    /// The parser would hold a whole string, and all the text between two strings or numbers.
    void pass_over_value() {
        constexpr std::size_t step = std::size_t{1} << 16U;
        std::string closers;
        for (std::string_view text; !(text = input_.peek(step)).empty(); input_.skip(text.size())) {
            for (const char& byte : text) {
                follow(byte);
                if (in_string_) {
                    continue;
                }
                if (byte == '[' || byte == '{') {
                    closers += byte == '[' ? ']' : '}';
                    check_depth(depth_ + closers.size());
                } else if (byte == ']' || byte == '}') {
                    if (!closers.ends_with(byte)) {
                        fail_as_malformed();
                    }
                    closers.pop_back();
                }
                if (closers.empty()) {
                    input_.skip(&byte + 1 - text.data());
                    return;
                }
            }
        }
        fail_as_malformed();
    }

    /// One byte at a time, so that the line is known at each event.
    int_type underflow() override {
        if (unwanted_ && pending_.empty() && input_.peek(1).find_first_of("[{\"") == 0) {
            pass_over_value();
            pending_ = "null";
        }
        // Python writes these for what JSON has no number for.
        for (const std::string_view word : {"NaN", "Infinity", "-Infinity"}) {
            if (!in_string_ && pending_.empty() && input_.peek(1).starts_with(word[0]) &&
                input_.peek(word.size()) == word) {
                input_.skip(word.size());
                pending_ = "null";
            }
        }
        if (!pending_.empty()) {
            byte_ = pending_[0];
            pending_.remove_prefix(1);
        } else if (input_.read(&byte_, 1) == 0) {
            return traits_type::eof();
        }
        follow(byte_);
        if (++token_bytes_ > max_line_bytes) {
            throw Fault(reader_.line_,
                        "a JSON string is longer than the limit of 1 MiB; shorten it");
        }
        setg(&byte_, &byte_, &byte_ + 1);
        return traits_type::to_int_type(byte_);
    }

    bool give(const std::string& text, bool is_number, bool is_string = false) {
        reader_.is_string_ = is_string;
        if (!std::exchange(unwanted_, false)) {
            reader_.value(key_, text, is_number);
        }
        return next();
    }

    bool start(bool is_list) {
        check_depth(++depth_);
        reader_.open(key_, is_list);
        return next();
    }

    bool end() {
        --depth_;
        reader_.close();
        return next();
    }

    bool next() {
        key_.clear();
        token_bytes_ = 0;
        return true;
    }

    JsonReader& reader_;
    Input& input_;
    char byte_ = 0;
    std::string_view pending_;
    bool in_string_ = false;
    bool escaped_ = false;
    bool unwanted_ = false; ///< Of the value that comes next.
    std::size_t token_bytes_ = 0;
    std::size_t depth_ = 0;
    std::string key_;
};

void JsonReader::parse_all(Input& input) {
    Walk walk(*this, input);
    std::istream stream(&walk);
    nlohmann::json::sax_parse(stream, &walk);
}

} // namespace actimax
