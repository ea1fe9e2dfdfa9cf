// Which columns of a table are the ends, and what is said when they do not look it.

#include "tests/input/support.hpp"

#include <fmt/format.h>

#include <array>

namespace actimax::test {
namespace {

const std::string five = "101>102 101>103 101>105 102>103 103>104 104>101 104>102 105>101";

/// The arcs of `five`. In `row`, {0} is the tail, {1} the head, {2} a row number and {3} a time.
std::string table(const std::string& header, const std::string& row) {
    constexpr std::array<std::array<int, 2>, 8> arcs{
        {{1, 2}, {1, 3}, {1, 5}, {2, 3}, {3, 4}, {4, 1}, {4, 2}, {5, 1}}};
    std::string text = header.empty() ? "" : header + "\n";
    int number = 0;
    for (const auto& [tail, head] : arcs) {
        ++number;
        text += fmt::format(fmt::runtime(row + "\n"), 100 + tail, 100 + head, number,
                            1700000000 + number * number);
    }
    return text;
}

} // namespace

TEST_CASE("the ends are found past row numbers, ids, types and times") {
    for (const std::string& text : {
             table("id,follower_id,followed_id,created_at", "{2},{0},{1},2024-03-0{2}"),
             table("created_at,followedId,followerId", "2024-03-0{2},{1},{0}"),
             table("followed,follower", "{0},{1}"),
             table("~relationship_id,~relationship_type,~start_node_id,~end_node_id",
                   "90{2},KNOWS,{0},{1}"),
             table(":TYPE,:END_ID(User),:START_ID(User)", "KNOWS,{1},{0}"),
             table("id,user_id,friend_id", "{2},{0},{1}"),
             table("date;who;whom", "{2}.3.2024;{0};{1}"),
             table("nummer,von,nach", "{2},{0},{1}"),
             table("t i j", "{3} {0} {1}"),
             table("subject,predicate,object", "{0},knows,{1}"),
             table("u,v,start,end", "{0},{1},{2},{3}"),
             table("a,b,from_date,to_date", "{0},{1},{2},{3}"),
             table("source_type,target_type,source_id,target_id", "user,user,{0},{1}"),
             table(",0,1", "{2},{0},{1}"),
             table(",0,1,2,3,4,5", "{2},{0},{1},0,0,0,{3}"),
             table("Unnamed: 0,who,whom", "{2},{0},{1}"),
             table(",Unnamed: 0,who,whom", "{2},{2},{0},{1}"),
             table(",,calls,minutes", "{0},{1},{2},{3}"),
             table("\"from\" \"to\"", "\"{2}\" {0} {1}"),
             table("_id,name,_start,_end\n101,ann,,\n102,bob,,", ",,{0},{1}"),
             table("\"from\",\"to\"\n101,NA\nNA,102", "{0},{1}"),
         }) {
        CAPTURE(text);
        CHECK_EQ(arcs(load(text)), five);
    }
    CHECK_EQ(arcs(load("id,manager,salary\n2,1,50\n3,1,60\n4,2,55\n5,2,70\n")), "2>1 3>1 4>2 5>2");
    CHECK_EQ(arcs(load("id,next,w\n1,2,3\n2,3,1\n3,4,1\n4,1,2\n")), "1>2 2>3 3>4 4>1");
    CHECK_EQ(refusal("id,x\n5,7,8\n6,8,7\n"), Holds{"line 2: the row has 3 fields"});
    CHECK_EQ(arcs(load("0,1\nann,bob\n")), "ann>bob");
    CHECK_EQ(arcs(load(",boss,weight\nann,bob,2\nbob,cy,3\n")), "ann>bob bob>cy");
    CHECK_EQ(arcs(load("user_a,user_b\nann,bob\n")), "ann>bob");
    CHECK_EQ(arcs(load("user_a,user_b\nuser_c,user_d\n")), "user_a>user_b user_c>user_d");
}

TEST_CASE("the ends can be given by name or number") {
    CHECK_EQ(arcs(load(table("", "{3}\t{0}\t{1}"), {.ends = "2,3"})), five);
    CHECK_EQ(arcs(load(table("", "{1} {0}"), {.ends = "2,1"})), five);
    CHECK_EQ(arcs(load(table("source,target,x", "{2},{1},{0}"), {.ends = "X, target"})), five);
    CHECK_EQ(arcs(load("Report\nwho,whom\nann,bob\n", {.ends = "whom,who"})), "bob>ann");
    CHECK_EQ(arcs(load("# t i j\n9 1 2\n", {.ends = "i,j"})), "1>2");
    CHECK_EQ(strengths(load("4 7 8\n", {.activity = "column:1", .ends = "2,3"})), "7>8=4");
    for (const Case& each :
         std::vector<Case>{{"to,x", "'x', but there is no such column; choose among from, to"},
                           {"1,3", "'3', but there is no such"},
                           {"0,1", "'0', but there is no such"},
                           {"1", "--ends cannot be '1'"},
                           {"to,2", "one column twice"}}) {
        CHECK_EQ(refusal("from,to\n7,8\n", {.ends = each.text}), Holds{each.expected});
    }
    CHECK_EQ(refusal("*Vertices 2\n*Arcs\n1 2\n", {.ends = "1,2"}),
             Holds{"--ends is for edge lists"});
}

TEST_CASE("ends that do not look like a graph's earn a warning with the option") {
    for (const Case& each : std::vector<Case>{
             {table("", "{2} {0} {1}"), "column 1 counts up; if they are not, pass --ends 2,3"},
             {table("", "{3}\t{0}\t{1}"),
              "no node is both a tail and a head; if they are not, pass --ends 2,3"},
             {table("", "{0} knows {1}"), "column 2 is constant; if they are not, pass --ends 1,3"},
             {table("", "a{0} b{0} a{1} b{1}"), "quote labels that hold a space"},
             {"a b c\nb c d\nc d a\nd a b\n",
              "column 3 holds nodes too; if they are not, pass --ends A,B, or --format adjlist"},
             {"1,ann\n2,bob\n3,cy\n4,dee\n", "column 1 counts up"},
             {"source,weight\n7,1\n8,3\n", "columns 'source' and 'weight' were taken as the ends"},
             {table("0,1", "{0},{1}"), "pass --header yes"},
             {"a,bob\nbob,NULL\n", "line 2 has an end such as NA"},
         }) {
        CHECK_EQ(notices(load(each.text)), Holds{each.expected});
    }
    check_refusals({{"0,0,0,1,2,3\n1,2,4,2,3,0\n", "transpose"},
                    {repeated("12 ", 40000) + "\n" + repeated("13 ", 40000), "transpose"},
                    {"Ann Lee Bob Roe {}\n", "a label holds a space"},
                    {"(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n", "tuple"}});
    CHECK_EQ(arcs(load("(0, 0)\t(0, 1)\n")), "(0, 0)>(0, 1)");
}

TEST_CASE("paths, stars, trees and sorted lists earn no such warning") {
    std::string by_tail;
    std::string by_head;
    for (int row = 0; row < 6000; ++row) {
        by_tail +=
            fmt::format("{} {} {}\n", row / 50, 5000 + row * 7919 % 90001, 1 + row * row % 97);
        by_head +=
            fmt::format("{} {} {}\n", 5000 + row * 7919 % 90001, row / 50, 1 + row * row % 97);
    }
    for (const std::string& text :
         {std::string("0 1 3\n1 2 1\n2 3 2\n3 4 1\n4 5 2\n"),
          std::string("0 1 3\n0 2 1\n0 3 2\n0 4 1\n"), std::string("4 0 2\n1 0 1\n3 0 2\n2 0 4\n"),
          std::string("1 0 2\n2 0 1\n3 1 1\n4 1 3\n5 2 2\n"),
          std::string("a x\na y\nb x\nb z\nc y\n"), std::string("a x 0.5\na y 1\nb x 2\nb z 1\n"),
          std::string("from,to\nNA,ZA\nZA,NA\n"), table("", "{0} {1} {2} {3}"), by_tail, by_head}) {
        CAPTURE(text.substr(0, 60));
        const std::string said = notices(load(text));
        CHECK_NE(said, Holds{"--ends"});
        CHECK_NE(said, Holds{"--format"});
        CHECK_NE(said, Holds{"such as NA"});
    }
}

TEST_CASE("a row without a head is a node, under a header") {
    for (const std::string text : {"source,target,weight\nann,bob,2\nDan Lee,,\neve\nann,,\n",
                                   "from\tto\tweight\nann\tbob\t2\n\"Dan Lee\"\neve\t\nann\n"}) {
        const Graph graph = load(text, {.activity = "column:weight"});
        CHECK_EQ(labels(graph), "Dan Lee|ann|bob|eve");
        CHECK_EQ(strengths(graph), "ann>bob=2");
        CHECK_EQ(graph.info().self_loops_dropped, 0);
        CHECK_EQ(notices(graph), Holds{"line 3 (and 2 more) has no head"});
    }
    check_refusals({{"from,to\nann,bob\nbob,cy\ncy ann\n", "line 4: 'cy ann' has one field"},
                    {"from,to\nann,bob\n,cy\n", "line 3: a node's label is empty"}});
}

TEST_CASE("a hashtag is a label under a header, unless it comments a row out") {
    CHECK_EQ(arcs(load("source,target\nann,#cats\n#cats,bob\n")), "#cats>bob ann>#cats");
    CHECK_EQ(arcs(load("source,target\n#cats,ann\n# note, here\n#dogs,ann\n")),
             "#cats>ann #dogs>ann");
    CHECK_EQ(arcs(load("source,target\nann,bob\n#bob,ann\n")), "ann>bob");
    CHECK_EQ(arcs(load("source,target\n7,8\n#3,4\n")), "7>8");
    CHECK_EQ(notices(load("#cats,bob\nann,#cats\n")), Holds{"skipped as comments"});
}

TEST_CASE("thousands are read where they have one meaning") {
    const LoadOptions calls{.activity = "column:3"};
    CHECK_EQ(strengths(load("a,b,\"1,250.5\"\nb,c,\"2,000\"\nc,d,3.125\n", calls)),
             "a>b=1250.5 b>c=2000 c>d=3.125");
    CHECK_EQ(strengths(load("a;b;1.250,5\nb;c;2.000\nc;d;1'000\n", calls)),
             "a>b=1250.5 b>c=2000 c>d=1000");
    CHECK_EQ(strengths(load("a\tb\t1,234,567\n", calls)), "a>b=1234567");
    CHECK_EQ(refusal("a\tb\t1,23,4.5\n", calls), Holds{"not a number"});
}

TEST_CASE("a size line may be spaced otherwise than its rows") {
    CHECK_EQ(labels(load("5 2\n0\t1\n1\t3\n")), "0|1|2|3|4");
    CHECK_EQ(arcs(load("5 2\n0,1\n1,3\n")), "0>1 1>3");
    CHECK_EQ(arcs(load("7 8\n8\t9\n9\t7\n")), "7>8 8>9 9>7");
}

TEST_CASE("text is read in the encoding that is named") {
    CHECK_EQ(arcs(load("from,to\n\xDF\xED,\xC0\n", {.encoding = "CP1251"})), "Ян>А");
    // The second byte of this letter is a bar, and a step of the decoder ends inside one.
    CHECK_EQ(arcs(load(repeated("\x83|,ab\n", 30000), {.encoding = "SHIFT_JIS"})), "ポ>ab");
    CHECK_EQ(arcs(load("\uFEFFé,b\n", {.encoding = "CP1251"})), "é>b");
    CHECK_EQ(refusal("a,b\n\xFF,c\n", {.encoding = "UTF-8"}),
             Holds{"line 2: the text is not valid"});
    for (const Case& each : std::vector<Case>{{"\xE9,b\n", "latin-1"},
                                              {"\xE9,b\n", "iso8859_15"},
                                              {"é,b\n", "utf-8-sig"},
                                              {"é,b\n", "utf_8"},
                                              {"\x8E,b\n", "mac_roman"},
                                              {{"\xE9\0,\0b\0", 6}, "utf-16-le"}}) {
        CHECK_EQ(arcs(load(each.text, {.encoding = each.expected})), "é>b");
    }
    CHECK_EQ(refusal("a,b\n", {.encoding = "klingon"}), Holds{"'klingon' is unknown"});
    CHECK_EQ(refusal("a,b\n", {.encoding = "ASCII//IGNORE"}), Holds{"is unknown"});
}

TEST_CASE("labels that look alike or rounded earn a warning") {
    for (const Case& each : std::vector<Case>{
             {"Jos\u00E9,Jose\u0301\n", "('Jos<U+00E9>' and 'Jose<U+0301>')"},
             {"ab,\uFF41\uFF42\n", "look alike"},
             {"a\u200Bb,ab\u00AD\n", "look alike"},
             {"a b,a\u00A0b\n", "look alike"},
             {"12,12\u200E\n", "look alike"},
             {"1.2316E+18,7\n", "'1.2316E+18' looks like an id that a spreadsheet has rounded"},
             {"1,2316E+18;a\n", "rounded"},
             {"1.23E+11 a\n", "rounded"},
             {"1.231612345678900000e+18 a\n", "rounded"},
             {"1231612345678900000 804211234567891000\n", "rounded"},
         }) {
        CHECK_EQ(notices(load(each.text)), Holds{each.expected});
    }
    CHECK_EQ(notices(load("José,Jose\n12e45,1231612345678901230\nJose,José\n")), "");
    CHECK_EQ(
        notices(load("2.000000000000000000e+00 1.471e+03\n", {.direction = Direction::directed})),
        "");
}

} // namespace actimax::test
