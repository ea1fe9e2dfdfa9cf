#include "core/io/text/archive.hpp"

#include "core/io/text/decompress.hpp"
#include "core/io/text/encoding.hpp"
#include "core/io/text/fault.hpp"
#include "core/io/text/words.hpp"

#include <archive.h>
#include <archive_entry.h>
#include <fmt/format.h>

#include <clocale>
#include <cstdio>
#include <exception>

namespace actimax {
namespace {

/// libarchive gives no name for a member that the thread's locale cannot spell.
class Utf8Locale {
public:
    Utf8Locale() : own_(newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr)), previous_(uselocale(own_)) {}
    Utf8Locale(const Utf8Locale&) = delete;
    Utf8Locale& operator=(const Utf8Locale&) = delete;
    ~Utf8Locale() {
        uselocale(previous_);
        if (own_ != nullptr) {
            freelocale(own_);
        }
    }

private:
    locale_t own_;
    locale_t previous_;
};

/// The entries of an archive, one after another.
class Entries final : public Source {
public:
    Entries(std::shared_ptr<File> file, std::string_view kind)
        : kind_(kind), file_(std::move(file)) {
        (kind == "zip" ? archive_read_support_format_zip_seekable
                       : archive_read_support_format_tar)(handle_.get());
        archive_read_set_seek_callback(handle_.get(), seek);
        archive_read_set_read_callback(handle_.get(), supply);
        archive_read_set_callback_data(handle_.get(), this);
        check(archive_read_open1(handle_.get()) == ARCHIVE_OK);
    }

    /// Moves to the next regular file and gives its name.
    std::optional<std::string> next_file() {
        const Utf8Locale locale;
        for (archive_entry* entry = nullptr;;) {
            const int status = archive_read_next_header(handle_.get(), &entry);
            if (status == ARCHIVE_EOF) {
                return std::nullopt;
            }
            check(status == ARCHIVE_OK || status == ARCHIVE_WARN);
            if (archive_entry_is_encrypted(entry) != 0) {
                throw Fault("the archive needs a password; unpack it by hand");
            }
            if (archive_entry_filetype(entry) == AE_IFREG) {
                const char* name = archive_entry_pathname(entry);
                inside_file_ = true;
                return name != nullptr ? to_utf8(name) : "unnamed";
            }
        }
    }

    std::size_t read(char* into, std::size_t size) override {
        const la_ssize_t count = inside_file_ ? archive_read_data(handle_.get(), into, size) : 0;
        check(count >= 0);
        return static_cast<std::size_t>(count);
    }

private:
    void check(bool fine) const {
        if (failure_) {
            std::rethrow_exception(failure_);
        }
        if (fine) {
            return;
        }
        const char* error = archive_error_string(handle_.get());
        const std::string detail = error != nullptr ? error : "";
        if (detail.starts_with("Unsupported ZIP compression")) {
            throw Fault(fmt::format("the zip archive is packed with {}, which is not read; unpack "
                                    "it with unzip or 7-Zip",
                                    detail.find("deflation-64") < detail.size()
                                        ? "Deflate64"
                                        : "a rare method (" + detail + ")"));
        }
        fail_damaged(kind_, error);
    }

    /// An exception must not pass through C code, so it waits for `check`.
    static la_ssize_t supply(archive* /*handle*/, void* data, const void** bytes) {
        auto& self = *static_cast<Entries*>(data);
        try {
            char* into = self.packed_.data();
            const std::size_t count = self.file_->read_at(self.offset_, into, input_step);
            self.offset_ += count;
            *bytes = into;
            return static_cast<la_ssize_t>(count);
        } catch (...) {
            self.failure_ = std::current_exception();
            return ARCHIVE_FATAL;
        }
    }

    static la_int64_t seek(archive* /*handle*/, void* data, la_int64_t offset, int whence) {
        auto& self = *static_cast<Entries*>(data);
        const std::uint64_t size = self.file_->size();
        const std::uint64_t base = whence == SEEK_END   ? size
                                   : whence == SEEK_CUR ? self.offset_
                                                        : 0;
        self.offset_ = std::min(size, base + static_cast<std::uint64_t>(offset));
        return static_cast<la_int64_t>(self.offset_);
    }

    std::string kind_;
    std::shared_ptr<File> file_;
    std::uint64_t offset_ = 0;
    std::string packed_ = std::string(input_step, '\0');
    std::exception_ptr failure_;
    bool inside_file_ = false;
    std::unique_ptr<archive, int (*)(archive*)> handle_{archive_read_new(), archive_read_free};
};

} // namespace

Archive::Archive(std::shared_ptr<File> file, std::string_view kind, Pulse pulse)
    : file_(std::move(file)), kind_(kind), pulse_(std::move(pulse)) {
    for (Entries listing(file_, kind_); const auto name = listing.next_file();) {
        names_.push_back(*name);
    }
}

bool Archive::has(std::string_view name) const {
    return std::ranges::find(names_, name) != names_.end();
}

Input Archive::open(const std::string& name) const {
    if (!has(name)) {
        throw Fault("the archive lacks its file " + quote(name) + "; save or copy it again");
    }
    auto entries = std::make_shared<Entries>(file_, kind_);
    while (entries->next_file().value_or(name) != name) {
    }
    return Input(std::move(entries), pulse_);
}

} // namespace actimax
