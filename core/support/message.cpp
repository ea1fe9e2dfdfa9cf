#include <actimax/error.hpp>
#include <actimax/message.hpp>

#include <utility>

namespace actimax {

Message::Message(std::string text, std::vector<OptionMention> options)
    : text_(std::move(text)), options_(std::move(options)) {}

Message::Message(const char* text) : text_(text) {}

Message& Message::operator+=(const Message& more) {
    // A copy, since `more` may be this message.
    for (OptionMention& option : std::vector(more.options_)) {
        option.start += text_.size();
        options_.push_back(std::move(option));
    }
    text_ += more.text_;
    return *this;
}

Message mention(const std::string& name, const std::string& value) {
    const std::string text = "--" + name + (value.empty() ? "" : " " + value);
    return {text, {{.name = name, .value = value, .length = text.size()}}};
}

Error::Error(const char* text) : Error(Message(text)) {}

Error::Error(const std::string& text) : Error(Message(text)) {}

Error::Error(Message message)
    : std::runtime_error(message.text()),
      message_(std::make_shared<const Message>(std::move(message))) {}

} // namespace actimax
