#pragma once

#include "session/signals.hpp"
#include "session/writing.hpp"

#include <optional>
#include <ostream>
#include <streambuf>
#include <string>

namespace actimax::app {

/// Whether two paths lead to one regular file, be it there already or not.
bool is_same_file(const std::string& a, const std::string& b);

/// A file that appears whole or not at all: it is written beside its target and renamed by
/// `commit`, or copied into it where a new file could not stand in for the old one. Devices, pipes,
/// inherited descriptors and "-" (standard output) are written directly.
class OutputFile : private std::streambuf {
public:
    /// Throws an InputError if the path cannot be written. While it is a pipe that nobody has
    /// opened to read, `patience` is asked as if the wait had lasted for ever.
    OutputFile(std::string path, Patience patience);
    ~OutputFile() override;
    OutputFile(const OutputFile&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;

    /// Throws when a write fails. Small writes are gathered until `commit`.
    std::ostream& stream() { return stream_; }
    void commit();

    [[nodiscard]] bool is_standard_output() const { return is_standard_output_; }
    [[nodiscard]] std::uint64_t size() const { return size_; }

private:
    void open_directly(bool is_pipe);
    void open_beside_target();
    void write_gathered();
    void copy_into_target();
    std::streamsize xsputn(const char* bytes, std::streamsize count) override;
    int_type overflow(int_type byte) override;

    std::string path_;
    Patience patience_;
    std::string target_; ///< `path_` with its links followed.
    std::optional<TemporaryPath> temporary_;
    bool may_rename_ = true;
    bool is_standard_output_ = false;
    int descriptor_ = -1;
    std::string gathered_;
    std::uint64_t size_ = 0;
    std::ostream stream_{this};
};

} // namespace actimax::app
