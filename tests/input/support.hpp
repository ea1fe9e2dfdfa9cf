#pragma once

#include <actimax/error.hpp>
#include <actimax/load.hpp>

#include <doctest/doctest.h>

#include <functional>
#include <ostream>
#include <string>
#include <string_view>
#include <vector>

namespace actimax::test {

/// A file that is removed with the object. Its name ends in `name`.
class TempFile {
public:
    explicit TempFile(std::string_view content, const std::string& name = "graph.txt");
    TempFile(const TempFile&) = delete;
    TempFile& operator=(const TempFile&) = delete;
    ~TempFile();

    [[nodiscard]] const std::string& path() const { return path_; }

private:
    std::string path_;
};

std::string read_file(const std::string& path);

Graph load(std::string_view content, const LoadOptions& options = {},
           const std::string& name = "graph.txt");

/// The binary graph of a text.
std::string converted(std::string_view content, const LoadOptions& options = {});

/// Such as "1>2 2>3", by tail and then head.
std::string arcs(const Graph& graph);
/// Such as "1>2=0.5".
std::string strengths(const Graph& graph);
std::string probabilities(const Graph& graph, Model model = Model::ic);
/// With a bar between them.
std::string labels(const Graph& graph);
/// One a line.
std::string notices(const Graph& graph);

/// The message of the InputError that `action` throws, or "accepted".
std::string refusal_of(const std::function<void()>& action);
std::string refusal(std::string_view content, const LoadOptions& options = {},
                    const std::string& name = "graph.txt");

std::string repeated(std::string_view text, std::size_t times);

/// Equal to any text that holds `part`, so that a failed check shows both.
struct Holds {
    std::string part;

    friend bool operator==(const std::string& text, const Holds& wanted) {
        return text.find(wanted.part) != std::string::npos;
    }
    friend std::ostream& operator<<(std::ostream& out, const Holds& wanted) {
        return out << "..." << wanted.part << "...";
    }
};

/// An input, and a part of what should be said of it.
struct Case {
    std::string text;
    std::string expected;
};

void check_refusals(const std::vector<Case>& cases, const LoadOptions& options = {},
                    const std::string& name = "graph.txt");

} // namespace actimax::test
