#pragma once

#include <curl/curl.h>

namespace actimax::app {

/// Names this system's certificates if they are not where libcurl looks. The one in a Python wheel
/// looks where its builder's system keeps them.
void find_certificates(CURL* curl);

} // namespace actimax::app
