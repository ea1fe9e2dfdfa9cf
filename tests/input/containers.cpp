// Workbooks, and folders of parts.

#include "tests/input/packers.hpp"
#include "tests/input/support.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <fstream>

namespace actimax::test {
namespace {

namespace fs = std::filesystem;

/// Each sheet is a name and its rows. The shared strings are from, to, and "Lee, Ann".
std::string workbook(const Files& sheets) {
    Files files{{"xl/strings.xml", "<sst><si><t>from</t></si><si><t>to</t></si><si><r><t>Lee, "
                                   "</t></r><r><t>Ann</t></r><rPh><t>ri</t></rPh></si></sst>"}};
    std::string links = "<Relationship Id='s' Type='x/sharedStrings' Target='strings.xml'/>";
    std::string list;
    for (const auto& [name, rows] : sheets) {
        list += fmt::format("<sheet name='{0}' r:id='{0}'/>", name);
        links +=
            fmt::format("<Relationship Id='{0}' Type='x/worksheet' Target='/xl/{0}.xml'/>", name);
        files.emplace_back("xl/" + name + ".xml", "<worksheet>" + rows + "</worksheet>");
    }
    files.emplace_back("xl/workbook.xml", "<workbook>" + list + "</workbook>");
    files.emplace_back("xl/_rels/workbook.xml.rels",
                       "<Relationships>" + links + "</Relationships>");
    return zip(files);
}

/// A sheet's rows. An empty cell is left out.
std::string rows_of(const std::vector<std::vector<std::string>>& rows) {
    std::string xml;
    for (const std::vector<std::string>& row : rows) {
        xml += "<row>";
        for (const std::string& cell : row) {
            xml += cell.empty() ? "<c/>" : "<c t='str'><v>" + cell + "</v></c>";
        }
        xml += "</row>";
    }
    return xml;
}

Graph load_folder(const Files& files, const LoadOptions& options = {}) {
    const TempFile name("");
    const fs::path folder = name.path() + ".d";
    const std::shared_ptr<void> cleanup(nullptr, [&](void*) { fs::remove_all(folder); });
    for (const auto& [file, content] : files) {
        fs::create_directories((folder / file).parent_path());
        std::ofstream(folder / file, std::ios::binary) << content;
    }
    return load_graph(folder, options);
}

} // namespace

TEST_CASE("a workbook's sheet is read as a table") {
    const std::string ties =
        "<row r='2'><c r='B2' t='s'><v>0</v></c><c t='s'><v>1</v></c><c r='E2' "
        "t='str'><v>w</v></c></row>"
        "<row r='3'><c r='B3' t='s'><v>2</v></c><c><f>A1</f><v>1.01E2</v></c><c "
        "r='E3'><v>1.125</v></c></row>"
        "<row><c r='B4'><v>7.0</v></c><c "
        "t='inlineStr'><is><t>#b</t></is></c><c/><c><v>2</v></c></row>";
    const std::string pair = "<row><c><v>7</v></c><c><v>8</v></c></row>";
    const Graph graph = load(workbook({{"One", "<row><c><v>1</v></c></row>"}, {"Two", ties}}),
                             {.activity = "column:w"});
    CHECK_EQ(graph.info().format, "xlsx");
    CHECK_EQ(strengths(graph), "7>#b=2 Lee, Ann>101=1.125");
    CHECK_EQ(notices(graph), Holds{"the sheet 'Two' was read"});
    const std::string two = workbook({{"A", ties}, {"B", pair}});
    CHECK_EQ(arcs(load(two, {.format = "xlsx", .member = "b"})), "7>8");
    CHECK_EQ(arcs(load(zip({{"book.xlsx", workbook({{"A", ties}, {"Edges", pair}})}}))), "7>8");
    CHECK_EQ(refusal(two, {.member = "C"}), Holds{"no sheet 'C'"});
    CHECK_EQ(refusal("7 8\n", {.format = "xlsx"}), Holds{"not an xlsx workbook"});
    check_refusals({{two, "several sheets; choose one with --member: A, B"},
                    {two.substr(0, two.size() / 2), "cut short"},
                    {workbook({{"A", ties + "<row r='9'><c r='C9'><v>1</v></c></row>"}}),
                     "line 9: a node's label is empty"},
                    {workbook({{"A", "<row><c t='s'><v>3</v></c></row>"}}), "workbook lacks"},
                    {workbook({{"A", "<row r='9999999'/>"}}), "out of order or range"}});
}

TEST_CASE("a workbook's escapes are read") {
    const std::string rows = rows_of({{"ann_x000D_\n", "a_x005F_x000D_"},
                                      {"_xD83D__xDE00_", "ann"},
                                      {"b_x000d_c", "_xD83D_ _x12_ _x00G0_"}});
    CHECK_EQ(labels(load(workbook({{"A", rows}}))), "_xD83D_ _x12_ _x00G0_|a_x000D_|ann|b\rc|😀");
}

TEST_CASE("a merged cell stands in each of its rows") {
    const std::string rows = rows_of({{"Calls"},
                                      {"from", "to", "2024"},
                                      {"", "", "minutes"},
                                      {"ann", "bob", "2"},
                                      {"", "cy"},
                                      {"hidden", "dan", "5"},
                                      {"bob", "cy", "7"},
                                      {"", "", ""},
                                      {"cy", "ann", "1"}});
    std::string merges;
    for (const char* range :
         {"A1:C1", "A2:A3", "B2:B3", "C4:C5", "A4:A6", "A7:A8", "B7:B8", "C7:C8"}) {
        merges += fmt::format("<mergeCell ref='{}'/>", range);
    }
    CHECK_EQ(strengths(load(workbook({{"A", rows + merges}}), {.activity = "column:3"})),
             "ann>bob=2 ann>cy=2 ann>dan=5 bob>cy=7 cy>ann=1");
}

TEST_CASE("a NodeXL workbook keeps its direction, and leaves out the rows that it skips") {
    const auto nodexl = [](const std::string& direction, const std::string& of_bob) {
        return load(workbook({{"Edges", rows_of({{"", "", "Visual Properties"},
                                                 {"Vertex 1", "Vertex 2", "Visibility"},
                                                 {"ann", "bob", "Show"},
                                                 {"ann", "eve", "Skip"},
                                                 {"bob", "cy", "Hide"},
                                                 {"7", "8", "0"}})},
                              {"Vertices", rows_of({{"Vertex", "Visibility"}, {"bob", of_bob}})},
                              {"Misc", rows_of({{"Skip", "", "Graph Directedness", direction}})}}));
    };
    const Graph graph = nodexl("Undirected", "Show");
    CHECK_EQ(arcs(graph), "ann>bob bob>ann bob>cy cy>bob");
    CHECK_EQ(graph.node_count(), 3);
    CHECK_EQ(notices(graph), Holds{"line 4 (and 1 more) has the visibility Skip"});
    CHECK_NE(notices(graph), Holds{"'Vertices'"});
    CHECK_EQ(arcs(nodexl("Directed", "")), "ann>bob bob>cy");
    CHECK_EQ(notices(nodexl("Directed", "Skip")), Holds{"'Vertices' marks nodes as Skip"});
}

TEST_CASE("a folder of parts is one graph") {
    const Files parts{{"_SUCCESS", ""},
                      {".part-0.crc", "x"},
                      {"part-0-ab.csv", "src,dst\n"},
                      {"part-1-ab.csv", "src,dst\na,b"},
                      {"day=2/part-0-cd.csv.gz", gzip("\uFEFFsrc,dst\nb,c\nc,a\n")},
                      {"part-3-ab.csv", ""}};
    CHECK_EQ(arcs(load_folder(parts)), "a>b b>c c>a");
    CHECK_EQ(arcs(load_folder(parts, {.member = "part-1-ab.csv"})), "a>b");
    CHECK_EQ(arcs(load_folder({{"e1.txt", "3 2\n1 2\n"}, {"e2.txt", "2 1\n"}})), "1>2 2>1 3>2");
    CHECK_EQ(arcs(load_folder({{"nodes.csv", "id\n7\n"}, {"edges.csv", "7,8\n"}})), "7>8");
    for (const auto& [files, message] : std::vector<std::pair<Files, std::string>>{
             {{{"part-0", "src,dst\na,b\n"}, {"part-1", "dst,src\na,b\n"}},
              "part-1, line 1: this header differs"},
             {{{"part-0", "7 8\n8 9\n"}, {"part-1", "7 9\n9\n"}},
              "part-1, line 2: '9' has one field"},
             {{{"1.net", "*Vertices 2\n*Arcs\n1 2\n"}, {"2.net", "x"}}, "cannot come in parts"},
             {{{"a.txt", "7 8\n"}, {"b.txt", "8 9\n"}}, "choose one with --member: a.txt, b.txt"},
             {{{"a.txt", "7 8\n"}, {"more/b.txt", "8 9\n"}}, "holds others"}}) {
        const Files& given = files;
        CHECK_EQ(refusal_of([&] { load_folder(given); }), Holds{message});
    }
}

} // namespace actimax::test
