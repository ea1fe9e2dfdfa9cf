#include "datasets/certificates.hpp"

#include "datasets/catalogue.hpp"

#include <unistd.h>

#include <array>

namespace actimax::app {

void find_certificates(CURL* curl) {
    char* built_in = nullptr;
    curl_easy_getinfo(curl, CURLINFO_CAINFO, &built_in);
    if (built_in == nullptr || access(built_in, R_OK) == 0) {
        return;
    }
    // The user's choice, and then the places of Fedora, openSUSE and Arch.
    for (const std::string& bundle : std::array<std::string, 4>{
             environment("SSL_CERT_FILE"), "/etc/pki/tls/certs/ca-bundle.crt",
             "/etc/ssl/ca-bundle.pem", "/etc/ssl/cert.pem"}) {
        if (access(bundle.c_str(), R_OK) == 0) {
            curl_easy_setopt(curl, CURLOPT_CAINFO, bundle.c_str());
            return;
        }
    }
}

} // namespace actimax::app
