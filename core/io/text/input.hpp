#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

namespace actimax {

/// Called while bytes arrive or are waited for. It may throw to end the reading.
using Pulse = std::function<void()>;

/// Told of the bytes that a reader is about to hold. It may throw to end the reading.
using Charge = std::function<void(std::size_t bytes)>;

/// The bytes that a decoder takes from its input at a time.
inline constexpr std::size_t input_step = std::size_t{1} << 16U;

/// TMPDIR. Without it, the `usual` folder, unless that is in memory and the `spare` one is not.
std::string temporary_folder(const char* usual = "/tmp", const char* spare = "/var/tmp");

/// The descriptor of a new file there, which goes with it however the process ends; or -1.
int open_nameless_file();

/// A stream of bytes.
class Source {
public:
    Source() = default;
    Source(const Source&) = delete;
    Source& operator=(const Source&) = delete;
    virtual ~Source() = default;

    /// Reads from 1 to `size` bytes, or none at the end.
    virtual std::size_t read(char* into, std::size_t size) = 0;
};

/// A file, a pipe or standard input.
class File final : public Source {
public:
    /// "-" is standard input.
    File(const std::string& path, Pulse pulse);
    /// An empty file without a name, to `append` to.
    File();
    ~File() override;

    std::size_t read(char* into, std::size_t size) override;

    /// Whether it has a size and can be read at any offset.
    [[nodiscard]] bool regular() const { return regular_; }
    [[nodiscard]] std::uint64_t size() const { return size_; }
    [[nodiscard]] std::uint64_t position() const { return position_; }

    /// Fills `into` unless the file ends first. Any number of threads may call it.
    std::size_t read_at(std::uint64_t offset, char* into, std::size_t size) const;
    void append(std::string_view bytes);

private:
    int descriptor_ = -1;
    bool regular_ = false;
    std::uint64_t size_ = 0;
    std::uint64_t position_ = 0;
    Pulse pulse_;
};

/// A source that can be looked into before it is read.
class Input {
public:
    explicit Input(std::shared_ptr<Source> source, Pulse pulse = {})
        : source_(std::move(source)), pulse_(std::move(pulse)) {}

    explicit Input(std::string bytes) : ahead_(std::move(bytes)), ended_(true) {}

    /// The next `size` bytes, or all that are left. The view lasts until the next peek or read.
    std::string_view peek(std::size_t size);

    /// Passes over bytes that `peek` has shown.
    void skip(std::size_t size) { start_ += size; }

    /// Fills `into` unless the input ends first.
    std::size_t read(char* into, std::size_t size);

    /// Puts a decoder, which is made from this input, in its place.
    template <typename Decoder, typename... Args> void decode_with(Args&&... args) {
        Pulse pulse = pulse_;
        auto decoder = std::make_shared<Decoder>(std::move(*this), std::forward<Args>(args)...);
        *this = Input(std::move(decoder), std::move(pulse));
    }

private:
    std::size_t fetch(char* into, std::size_t size);

    std::shared_ptr<Source> source_;
    Pulse pulse_;
    std::string ahead_;
    std::size_t start_ = 0;
    bool ended_ = false;
};

/// What messages call the input at `path`.
std::string source_name(const std::string& path);

} // namespace actimax
