// Downloads over TLS, from a server on the loopback interface that has signed its own certificate.

#include "sandbox.hpp"

#include <fmt/format.h>
#include <httplib.h>

#include <cstdlib>

namespace actimax::test {
namespace {

TEST_CASE_FIXTURE(Sandbox, "a download trusts the certificates of SSL_CERT_FILE and SSL_CERT_DIR") {
    const std::string make = fmt::format(
        "cd '{}' && mkdir own && openssl req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=test "
        "-addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out own/site.pem 2>/dev/null && "
        "openssl rehash own",
        path(""));
    REQUIRE(std::system(make.c_str()) == 0);
    httplib::SSLServer server(path("own/site.pem").c_str(), path("key.pem").c_str());
    server.Get("/tiny.txt", [](const httplib::Request&, httplib::Response& response) {
        response.set_content("1 2\n2 3\n", "text/plain");
    });
    write("catalogue.txt", fmt::format("tiny directed 3 2 https://127.0.0.1:{}/tiny.txt\n",
                                       server.bind_to_any_port("127.0.0.1")));
    std::thread listener([&] { server.listen_after_bind(); });
    wait_until([&] { return server.is_running(); });

    const std::string only = "unset SSL_CERT_FILE SSL_CERT_DIR; export ";
    expect_failure("download tiny", 1, "name them in SSL_CERT_FILE", only + "SSL_CERT_FILE=;");
    expect_failure("download tiny", 1, "set SSL_CERT_FILE", only + "SSL_CERT_FILE=missing.pem;");
    CHECK_FALSE(contains(read("stderr"), "trying again"));
    for (const std::string choice :
         {"SSL_CERT_FILE=own/site.pem;", "SSL_CERT_DIR=own;", "SSL_CERT_DIR=missing:own;"}) {
        INFO(choice);
        CHECK(run("download tiny", only + choice).status == 0);
        CHECK(unlink(path("cache/tiny.txt").c_str()) == 0);
    }
    server.stop();
    listener.join();
}

} // namespace
} // namespace actimax::test
