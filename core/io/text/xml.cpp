#include "core/io/text/xml.hpp"

#include "core/io/text/fault.hpp"

#include <expat.h>

#include <new>

namespace actimax {
namespace {

std::string_view local_name(std::string_view name) {
    return name.substr(name.rfind(':') + 1);
}

} // namespace

std::string_view XmlAttributes::operator[](std::string_view name) const {
    std::string_view prefixed;
    for (const char** item = list_; *item != nullptr; item += 2) {
        if (name == item[0]) {
            return item[1];
        }
        prefixed = name == local_name(item[0]) ? item[1] : prefixed;
    }
    return prefixed;
}

/// An exception must not pass through C code, so it waits for `parse_some`.
template <auto method, typename... Args> void XmlReader::call(void* data, Args... args) {
    auto& self = *static_cast<XmlReader*>(data);
    try {
        self.bytes_in_token_ = 0;
        if (!self.failure_) {
            (self.*method)(args...);
        }
    } catch (...) {
        self.failure_ = std::current_exception();
        XML_StopParser(self.parser_.get(), XML_FALSE);
    }
}

XmlReader::XmlReader() : parser_(XML_ParserCreate("UTF-8"), XML_ParserFree) {
    if (!parser_) {
        throw std::bad_alloc();
    }
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(parser_.get(), call<&XmlReader::on_open>, call<&XmlReader::on_close>);
    XML_SetCharacterDataHandler(parser_.get(), call<&XmlReader::on_text>);
    XML_SetDefaultHandler(parser_.get(), call<&XmlReader::on_other>);
}

bool XmlReader::parse_some(Input& input, std::size_t size) {
    const std::string_view text = input.peek(size);
    bytes_in_token_ += text.size();
    const bool parsed = XML_Parse(parser_.get(), text.data(), static_cast<int>(text.size()),
                                  text.empty() ? 1 : 0) == XML_STATUS_OK;
    if (failure_) {
        std::rethrow_exception(failure_);
    }
    if (!parsed) {
        const XML_Error error = XML_GetErrorCode(parser_.get());
        fail(std::string("the XML is malformed or cut short (") + XML_ErrorString(error) +
             "); export it again" +
             (error == XML_ERROR_INVALID_TOKEN
                  ? ", or pass " + mention("encoding") + " if it is not UTF-8"
                  : ""));
    }
    // Expat may put off a long token until it has twice the text.
    if (bytes_in_token_ > 2 * (max_line_bytes + input_step)) {
        fail("a tag or comment is longer than the limit of 1 MiB; shorten it");
    }
    input.skip(text.size());
    return !text.empty();
}

void XmlReader::parse_all(Input& input) {
    while (parse_some(input, input_step)) {
    }
}

void XmlReader::collect_text(std::string& into) {
    text_ = &into;
    text_depth_ = depth_;
}

std::uint64_t XmlReader::line() const {
    return XML_GetCurrentLineNumber(parser_.get());
}

void XmlReader::fail(const Message& cause) const {
    throw Fault(line(), cause);
}

void XmlReader::on_open(const char* name, const char** attributes) {
    if (depth_ == max_nesting) {
        fail("elements nest deeper than the limit of 100; flatten them");
    }
    if (text_ == nullptr) {
        open(local_name(name), XmlAttributes(attributes));
    }
    ++depth_;
}

void XmlReader::on_close(const char* name) {
    if (--depth_ == text_depth_) {
        text_ = nullptr;
    }
    if (text_ == nullptr) {
        close(local_name(name));
    }
}

void XmlReader::on_text(const char* text, int length) {
    // What is cut off here is still too long to pass for a label.
    if (text_ != nullptr && text_->size() <= max_label_bytes) {
        text_->append(text, static_cast<std::size_t>(length));
    }
}

/// Entities of a file's own can make a few bytes grow without bound.
void XmlReader::on_other(const char* text, int length) const {
    if (std::string_view(text, length).starts_with("<!ENTITY")) {
        fail("XML entities are not read; write out what they stand for");
    }
}

} // namespace actimax
