#include "tests/input/support.hpp"

#include <archive.h>
#include <archive_entry.h>
#include <unistd.h>

#include <array>
#include <thread>

namespace actimax::test {
namespace {

using Setter = int (*)(archive*);
using Files = std::vector<std::pair<std::string, std::string>>;

std::string packed(Setter format, Setter filter, const Files& files) {
    std::string bytes(1U << 20U, '\0');
    std::size_t used = 0;
    archive* writer = archive_write_new();
    REQUIRE_EQ(format(writer), ARCHIVE_OK);
    REQUIRE_EQ(filter(writer), ARCHIVE_OK);
    archive_write_set_bytes_in_last_block(writer, 1);
    archive_write_open_memory(writer, bytes.data(), bytes.size(), &used);
    for (const auto& [name, content] : files) {
        archive_entry* entry = archive_entry_new();
        archive_entry_set_pathname(entry, name.c_str());
        archive_entry_set_filetype(entry, AE_IFREG);
        archive_entry_set_size(entry, static_cast<la_int64_t>(content.size()));
        archive_write_header(writer, entry);
        archive_write_data(writer, content.data(), content.size());
        archive_entry_free(entry);
    }
    REQUIRE_EQ(archive_write_free(writer), ARCHIVE_OK);
    return bytes.substr(0, used);
}

std::string compressed(Setter filter, const std::string& content) {
    return packed(archive_write_set_format_raw, filter, {{"data", content}});
}

std::string gzip(const std::string& content) {
    return compressed(archive_write_add_filter_gzip, content);
}

std::string zip(const Files& files) {
    return packed(archive_write_set_format_zip, archive_write_add_filter_none, files);
}

std::string tar(const Files& files) {
    return packed(archive_write_set_format_ustar, archive_write_add_filter_none, files);
}

std::string path_graph(int arcs) {
    std::string text;
    for (int node = 0; node < arcs; ++node) {
        text += std::to_string(node) + " " + std::to_string(node + 1) + "\n";
    }
    return text;
}

/// Each way to pack `text`, with the name that it is reported by.
std::vector<Case> packings(const std::string& text) {
    return {{gzip(text), "gzip"},
            {compressed(archive_write_add_filter_bzip2, text), "bzip2"},
            {compressed(archive_write_add_filter_xz, text), "xz"},
            {compressed(archive_write_add_filter_zstd, text), "zstd"},
            {zip({{"g.txt", text}}), "zip"},
            {gzip(tar({{"g.txt", text}})), "gzip, tar"}};
}

/// Loads through a pipe that is written a few bytes at a time.
Graph load_piped(const std::string& content) {
    std::array<int, 2> ends{};
    REQUIRE_EQ(pipe(ends.data()), 0);
    const std::jthread writer([&] {
        for (std::size_t at = 0; at < content.size(); at += 7) {
            const std::string_view part = std::string_view(content).substr(at, 7);
            if (write(ends[1], part.data(), part.size()) < 0) {
                break;
            }
        }
        close(ends[1]);
    });
    const int own_input = std::max(dup(STDIN_FILENO), 0);
    dup2(ends[0], STDIN_FILENO);
    Graph graph = load_graph("-");
    dup2(own_input, STDIN_FILENO);
    close(own_input);
    close(ends[0]);
    return graph;
}

} // namespace

TEST_CASE("compression is told by content in files and in pipes") {
    const std::string text = path_graph(300);
    const std::string expected = load(text).info().fingerprint;
    for (const Case& each : packings(text)) {
        const Graph graph = load(each.text);
        CHECK_EQ(graph.info().compression, each.expected);
        CHECK_EQ(graph.info().fingerprint, expected);
        CHECK_EQ(load_piped(each.text).info().fingerprint, expected);
    }
    CHECK_EQ(load_piped(text).info().source, "standard input");
    CHECK_EQ(load_piped(converted(text)).info().fingerprint, expected);
    CHECK_EQ(load(gzip(converted(text))).info().fingerprint, expected);
    CHECK_EQ(load(gzip("3 3\n2 3\n1 3\n1 2\n"), {}, "a.graph.gz").info().format, "metis");
}

TEST_CASE("joined streams are read to their end") {
    const std::vector<Case> first = packings("7 8\n");
    const std::vector<Case> second = packings("8 9\n");
    for (std::size_t kind = 0; kind < 4; ++kind) {
        CHECK_EQ(arcs(load(first[kind].text + second[kind].text)), "7>8 8>9");
    }
    CHECK_EQ(arcs(load(gzip("7 8\n") + std::string(100, '\0'))), "7>8");
    CHECK_EQ(refusal(gzip("7 8\n") + "8 9\n"), Holds{"gzip data is"});
}

TEST_CASE("a cut or damaged download is refused") {
    for (const Case& each : packings(path_graph(30000))) {
        CAPTURE(each.expected);
        const std::size_t size = each.text.size();
        for (const std::size_t kept : {std::size_t{12}, size / 2, size - 40, size - 3}) {
            CAPTURE(kept);
            CHECK_EQ(refusal(each.text.substr(0, kept)), Holds{"cut short"});
        }
        std::string damaged = each.text;
        damaged[size / 2] ^= 4;
        if (each.expected != "zstd") { // libarchive writes it without the optional checksum.
            CHECK_EQ(refusal(damaged), Holds{"download or copy it again"});
        }
    }
    std::string wrong_crc = gzip("7 8\n");
    wrong_crc[wrong_crc.size() - 8] ^= 1;
    CHECK_EQ(refusal(wrong_crc), Holds{"gzip data is damaged"});
    CHECK_EQ(refusal(tar({{"g.txt", path_graph(3000)}}).substr(0, 5120)), Holds{"cut short"});
}

TEST_CASE("an archive gives its one graph or lists them") {
    for (const auto pack : {zip, tar}) {
        CHECK_EQ(arcs(load(pack({{"README.txt", "about it"},
                                 {"__MACOSX/._g.csv", "x"},
                                 {"g/g_target.csv", "id,target\n1,0\n"},
                                 {"g/g_edges.csv.gz", gzip("7,8\n")}}))),
                 "7>8");
        const std::string two = pack({{"g/a.txt", "7 8\n"}, {"g/b.txt", "8 9\n"}});
        CHECK_EQ(refusal(two), Holds{"choose one with --member: g/a.txt, g/b.txt"});
        CHECK_EQ(arcs(load(two, {.member = "g/a.txt"})), "7>8");
        CHECK_EQ(arcs(load(two, {.member = "b.txt"})), "8>9");
        CHECK_EQ(refusal(two, {.member = "c.txt"}), Holds{"holds no 'c.txt'"});
        CHECK_EQ(refusal(pack({{"readme.html", "x"}})), Holds{"holds no graph"});
    }
    CHECK_EQ(refusal(zip({{"xl/workbook.xml", "<x/>"}})), Holds{"save the table as CSV"});
    CHECK_EQ(refusal("7 8\n", {.member = "a"}), Holds{"leave out --member"});
    CHECK_EQ(refusal(gzip(gzip(gzip(gzip(gzip("7 8\n")))))), Holds{"more than 4 layers"});
}

} // namespace actimax::test
