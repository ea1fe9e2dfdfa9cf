#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace actimax {

/// An option that a message names, and the bytes of the text that spell it for the command line.
struct OptionMention {
    std::string name;  ///< The long name without its dashes, such as "max-memory".
    std::string value; ///< Empty unless the message gives one, as in "--model ic".
    std::size_t start = 0;
    std::size_t length = 0;
};

/// Text for a user that knows which options it names, so that a front end can spell them its own
/// way. A string is plain text, whatever it looks like: only `mention` names an option.
class Message {
public:
    Message(std::string text = {}, std::vector<OptionMention> options = {});
    Message(const char* text);

    [[nodiscard]] const std::string& text() const { return text_; }
    /// In the order of the text.
    [[nodiscard]] const std::vector<OptionMention>& options() const { return options_; }

    Message& operator+=(const Message& more);
    friend Message operator+(Message message, const Message& more) {
        message += more;
        return message;
    }

private:
    std::string text_;
    std::vector<OptionMention> options_;
};

/// "--name" or "--name value", as a part of a message: `"raise " + mention("budget")`.
Message mention(const std::string& name, const std::string& value = {});

} // namespace actimax
