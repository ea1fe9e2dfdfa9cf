#pragma once

#include "core/io/text/input.hpp"

#include <actimax/message.hpp>

#include <exception>
#include <string>
#include <string_view>

struct XML_ParserStruct;

namespace actimax {

/// Expat's null-ended list of names and values. Names count without their namespaces' prefixes.
class XmlAttributes {
public:
    explicit XmlAttributes(const char** list) : list_(list) {}

    /// Empty if it is absent.
    std::string_view operator[](std::string_view name) const;

private:
    const char** list_;
};

/// Walks through XML in UTF-8, within the limits on nesting and on a tag's length.
class XmlReader {
public:
    XmlReader();
    XmlReader(const XmlReader&) = delete;
    XmlReader& operator=(const XmlReader&) = delete;
    virtual ~XmlReader() = default;

    /// Parses up to `size` more bytes. False once the input has ended.
    bool parse_some(Input& input, std::size_t size);
    void parse_all(Input& input);

protected:
    virtual void open(std::string_view name, const XmlAttributes& attributes) = 0;
    virtual void close(std::string_view /*name*/) {}

    /// From `open`: adds the text inside this element to `into`, which must last until it closes.
    void collect_text(std::string& into);

    /// The elements around the one that is being opened or closed.
    [[nodiscard]] std::size_t depth() const { return depth_; }
    [[nodiscard]] std::uint64_t line() const;
    [[noreturn]] void fail(const Message& cause) const;

private:
    template <auto method, typename... Args> static void call(void* data, Args... args);
    void on_open(const char* name, const char** attributes);
    void on_close(const char* name);
    void on_text(const char* text, int length);
    void on_other(const char* text, int length) const;

    std::unique_ptr<XML_ParserStruct, void (*)(XML_ParserStruct*)> parser_;
    std::exception_ptr failure_;
    std::size_t bytes_in_token_ = 0;
    std::size_t depth_ = 0;
    std::string* text_ = nullptr;
    std::size_t text_depth_ = 0;
};

} // namespace actimax
