#pragma once

#include <concepts>
#include <functional>
#include <ostream>
#include <sstream>
#include <string>
#include <utility>

namespace actimax::app {

/// What goes to one destination: a text, or a function that writes it when its turn comes, and
/// only if it is wanted.
class Content {
public:
    Content(std::string text = {})
        : write_([text = std::move(text)](std::ostream& out) { out << text; }) {}

    template <std::invocable<std::ostream&> Write>
    Content(Write write) : write_(std::move(write)) {}

    void write_to(std::ostream& out) const { write_(out); }

    [[nodiscard]] std::string whole() const {
        std::ostringstream out;
        out.exceptions(std::ios::badbit); // or a lack of memory would cut the text short
        write_(out);
        return std::move(out).str();
    }

private:
    std::function<void(std::ostream&)> write_;
};

} // namespace actimax::app
