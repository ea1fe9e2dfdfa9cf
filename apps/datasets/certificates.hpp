#pragma once

#include <curl/curl.h>

#include <string>

namespace actimax::app {

/// Names the certificates of SSL_CERT_FILE and SSL_CERT_DIR, which libcurl leaves to its caller.
/// Otherwise names this system's if they are not where libcurl looks: the one in a Python wheel
/// looks where its builder's system keeps them.
void find_certificates(CURL* curl);

/// What to add to libcurl's words for a failure that has to do with certificates; else empty.
std::string certificate_advice(CURLcode code);

} // namespace actimax::app
