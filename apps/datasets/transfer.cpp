#include "datasets/transfer.hpp"

#include "datasets/certificates.hpp"

#include <actimax/error.hpp>

#include <curl/curl.h>
#include <fmt/format.h>

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <charconv>
#include <exception>
#include <system_error>

namespace actimax::app {
namespace {

constexpr long partial_content = 206;
constexpr long range_not_satisfiable = 416;

/// One request for the bytes from `offset` on.
struct Request {
    Session& session;
    int descriptor;
    const std::string& path;
    std::int64_t offset;

    std::exception_ptr write_failure;
    CURLcode code = CURLE_OK;
    long status = 0;
    std::array<char, CURL_ERROR_SIZE> message{};
    curl_off_t retry_after = 0;             ///< Seconds.
    std::optional<std::int64_t> whole_size; ///< As Content-Range gives it.

    void perform(const std::string& address);

    [[nodiscard]] bool began_past_the_end() const {
        return status == range_not_satisfiable && offset > 0;
    }

    /// A server may send less of a range than was asked for (RFC 9110, 15.3.7). If it does not say
    /// how long the whole is, only a request past the end tells.
    [[nodiscard]] bool completes(std::int64_t size) const {
        if (began_past_the_end()) {
            return whole_size.value_or(size) == size;
        }
        return code == CURLE_OK &&
               (status != partial_content || (whole_size && size >= *whole_size));
    }

    [[nodiscard]] std::string fault() const {
        if (code == CURLE_OK) {
            return "the server sent only a part of the file";
        }
        return (message[0] != 0 ? message.data() : curl_easy_strerror(code)) +
               certificate_advice(code);
    }

    [[nodiscard]] bool may_succeed_later() const {
        if (code == CURLE_HTTP_RETURNED_ERROR) {
            return status >= 500 || status == 408 || status == 429;
        }
        return code != CURLE_UNSUPPORTED_PROTOCOL && code != CURLE_URL_MALFORMAT &&
               code != CURLE_TOO_MANY_REDIRECTS && code != CURLE_PEER_FAILED_VERIFICATION &&
               code != CURLE_SSL_CACERT_BADFILE;
    }
};

std::size_t on_data(char* bytes, std::size_t /*one*/, std::size_t count, void* context) {
    Request& request = *static_cast<Request*>(context);
    try {
        write_all(request.descriptor, {bytes, count}, request.path);
        return count;
    } catch (const std::exception&) { // it must not unwind through libcurl
        request.write_failure = std::current_exception();
        return 0;
    }
}

int on_progress(void* context, curl_off_t total, curl_off_t done, curl_off_t, curl_off_t) {
    const Request& request = *static_cast<Request*>(context);
    request.session.console.show(
        {.phase = "downloading",
         .done = static_cast<std::uint64_t>(request.offset + done),
         .total = static_cast<std::uint64_t>(total > 0 ? request.offset + total : 0)},
        request.session.seconds());
    return request.session.stop_reason() ? 1 : 0;
}

/// From "bytes 0-9/100" or "bytes */100".
std::optional<std::int64_t> size_in_content_range(CURL* curl) {
    curl_header* header = nullptr;
    if (curl_easy_header(curl, "Content-Range", 0, CURLH_HEADER, -1, &header) != CURLHE_OK) {
        return std::nullopt;
    }
    std::string_view text = header->value;
    text.remove_prefix(text.rfind('/') + 1);
    std::int64_t size = 0;
    const bool given =
        std::from_chars(text.data(), text.data() + text.size(), size).ec == std::errc{};
    return given ? std::optional(size) : std::nullopt;
}

void Request::perform(const std::string& address) {
    const std::unique_ptr<CURL, void (*)(CURL*)> handle(curl_easy_init(), curl_easy_cleanup);
    CURL* curl = handle.get();
    if (curl == nullptr) {
        throw std::runtime_error("libcurl did not start");
    }
    curl_easy_setopt(curl, CURLOPT_URL, address.c_str());
    curl_easy_setopt(curl, CURLOPT_USERAGENT, "actimax/" ACTIMAX_VERSION);
    curl_easy_setopt(curl, CURLOPT_PROTOCOLS_STR, "http,https");
    curl_easy_setopt(curl, CURLOPT_FOLLOWLOCATION, 1L);
    curl_easy_setopt(curl, CURLOPT_MAXREDIRS, 10L);
    curl_easy_setopt(curl, CURLOPT_FAILONERROR, 1L);
    curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L);
    curl_easy_setopt(curl, CURLOPT_CONNECTTIMEOUT, 20L);
    curl_easy_setopt(curl, CURLOPT_LOW_SPEED_LIMIT, 1L);
    curl_easy_setopt(curl, CURLOPT_LOW_SPEED_TIME, 30L);
    curl_easy_setopt(curl, CURLOPT_RESUME_FROM_LARGE, static_cast<curl_off_t>(offset));
    curl_easy_setopt(curl, CURLOPT_ERRORBUFFER, message.data());
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, on_data);
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, this);
    curl_easy_setopt(curl, CURLOPT_NOPROGRESS, 0L);
    curl_easy_setopt(curl, CURLOPT_XFERINFOFUNCTION, on_progress);
    curl_easy_setopt(curl, CURLOPT_XFERINFODATA, this);
    find_certificates(curl);
    code = curl_easy_perform(curl);
    curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &status);
    curl_easy_getinfo(curl, CURLINFO_RETRY_AFTER, &retry_after);
    whole_size = size_in_content_range(curl);
    if (write_failure) {
        std::rethrow_exception(write_failure);
    }
}

[[noreturn]] void fail_on(const std::string& path) {
    throw std::system_error(errno, std::generic_category(), path);
}

} // namespace

Transfer::Transfer(std::string address, std::string path, Session& session)
    : address_(std::move(address)), path_(std::move(path)), session_(session) {
    lock();
}

Transfer::~Transfer() {
    if (size() == 0) {
        unlink(path_.c_str());
    }
    close(descriptor_);
}

// The lock's last holder may have renamed the file, so the path is opened afresh at each try.
void Transfer::lock() {
    for (;;) {
        descriptor_ = open(path_.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, DEFFILEMODE);
        if (descriptor_ < 0) {
            fail_on(path_);
        }
        const bool taken = flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
        struct stat held{};
        struct stat named{};
        if (!taken && fstat(descriptor_, &held) == 0 && stat(path_.c_str(), &named) == 0 &&
            held.st_ino == named.st_ino) {
            return;
        }
        close(descriptor_);
        session_.console.notice("waiting for another download of the same data set");
        wait(0.1);
    }
}

void Transfer::run() {
    constexpr int most_failures = 4; // in a row, without getting further than before
    // Seconds. Limits on a rate pass within minutes; a longer wait would idle a job's allocation.
    constexpr curl_off_t longest_wait = 600;
    std::int64_t furthest = 0;
    for (int failures = 0;;) {
        Request request{session_, descriptor_, path_, size()};
        request.perform(address_);
        if (request.completes(size())) {
            if (fsync(descriptor_) != 0) {
                fail_on(path_);
            }
            return;
        }
        wait(0);
        // The server can only start from the beginning, or has a shorter file than this one.
        if (request.offset > 0 &&
            (request.code == CURLE_RANGE_ERROR || request.began_past_the_end())) {
            discard();
            continue;
        }
        const bool got_further = size() > std::max(furthest, request.offset);
        furthest = got_further ? size() : furthest;
        if (got_further && request.code == CURLE_OK) {
            failures = 0;
            continue;
        }
        failures = got_further ? 1 : failures + 1;
        if (failures == most_failures || !request.may_succeed_later()) {
            throw std::runtime_error(request.fault());
        }
        if (request.retry_after > longest_wait) {
            throw std::runtime_error(fmt::format("{}; the server asks to be tried again in {} s",
                                                 request.fault(), request.retry_after));
        }
        session_.console.notice(
            request.fault() + "; trying again" +
            (request.retry_after > 0
                 ? fmt::format(" in {} s, as the server asks", request.retry_after)
                 : ""));
        wait(std::max(0.2 * failures * failures, static_cast<double>(request.retry_after)));
    }
}

void Transfer::discard() {
    if (ftruncate(descriptor_, 0) != 0) {
        fail_on(path_);
    }
}

/// Throws if the command is out of time or interrupted.
void Transfer::wait(double seconds) const {
    const double until = session_.seconds() + seconds;
    while (!session_.stop_reason() && session_.seconds() < until) {
        usleep(10'000);
    }
    if (const std::optional<StoppedBy> reason = session_.stop_reason()) {
        throw LimitError(fmt::format("{} while downloading; {} goes on from here",
                                     reason == StoppedBy::time ? "time ran out" : "interrupted",
                                     session_.phrases().same_request));
    }
}

std::int64_t Transfer::size() const {
    return lseek(descriptor_, 0, SEEK_END);
}

} // namespace actimax::app
