#include "datasets/certificates.hpp"

#include "datasets/catalogue.hpp"

#include <unistd.h>

namespace actimax::app {
namespace {

/// Empty if libcurl's own will do.
std::string system_bundle(CURL* curl) {
    char* compiled_in = nullptr;
    curl_easy_getinfo(curl, CURLINFO_CAINFO, &compiled_in);
    if (compiled_in == nullptr || access(compiled_in, R_OK) == 0) {
        return {};
    }
    // The places of Debian, Fedora, openSUSE and Arch.
    for (const char* bundle :
         {"/etc/ssl/certs/ca-certificates.crt", "/etc/pki/tls/certs/ca-bundle.crt",
          "/etc/ssl/ca-bundle.pem", "/etc/ssl/cert.pem"}) {
        if (access(bundle, R_OK) == 0) {
            return bundle;
        }
    }
    return {};
}

} // namespace

// As in OpenSSL, each variable takes the place of its own default and leaves the other's.
void find_certificates(CURL* curl) {
    const std::string chosen = environment("SSL_CERT_FILE");
    if (const std::string bundle = chosen.empty() ? system_bundle(curl) : chosen; !bundle.empty()) {
        curl_easy_setopt(curl, CURLOPT_CAINFO, bundle.c_str());
        curl_easy_setopt(curl, CURLOPT_PROXY_CAINFO, bundle.c_str());
    }
    if (const std::string folders = environment("SSL_CERT_DIR"); !folders.empty()) {
        curl_easy_setopt(curl, CURLOPT_CAPATH, folders.c_str());
        curl_easy_setopt(curl, CURLOPT_PROXY_CAPATH, folders.c_str());
    }
}

std::string certificate_advice(CURLcode code) {
    if (code == CURLE_SSL_CACERT_BADFILE) {
        return "; set SSL_CERT_FILE to a file of PEM certificates that can be read";
    }
    return code == CURLE_PEER_FAILED_VERIFICATION
               ? "; if your site has certificates of its own, name them in SSL_CERT_FILE or "
                 "SSL_CERT_DIR"
               : "";
}

} // namespace actimax::app
