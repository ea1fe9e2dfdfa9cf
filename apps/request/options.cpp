#include "request/options.hpp"

#include <algorithm>

namespace actimax::app {
namespace {

using A = Arguments&;
using V = const Value&;

constexpr std::array<std::string_view, 4> weight_rules{"wc", "trivalency", "column:C", "share:C"};

std::string format_name(V value) {
    constexpr std::array<std::string_view, 14> formats{
        "auto",  "edges", "adjlist", "sif",  "matrix", "mtx",  "metis",
        "pajek", "gml",   "graphml", "gexf", "json",   "xlsx", "binary"};
    return std::string(formats.at(value.choice(formats)));
}

/// The library reads the rule; a near miss of one of its words is caught here.
std::string weighting(V value, std::span<const std::string_view> rules) {
    const std::string& text = value.text();
    const std::string head = text.substr(0, text.find(':'));
    const auto has_head = [&](std::string_view rule) {
        return rule.substr(0, rule.find(':')) == head;
    };
    const std::string shape = head == text ? text : head + ":C";
    if (std::ranges::none_of(rules, has_head) && !suggestion(shape, rules).empty()) {
        value.refuse("give a number or " + alternatives(rules) + suggestion(shape, rules));
    }
    return text;
}

} // namespace

unsigned thread_count(V value) {
    constexpr std::uint64_t most_threads = 1024;
    return static_cast<unsigned>(value.whole(1, most_threads));
}

// A wrong one must not wait for the solves before it.
std::string probability_rule(V value) {
    const std::string& text = value.text();
    const auto is_meant = [&](std::string_view rule) {
        return rule.ends_with(":C")
                   ? text.size() >= rule.size() && text.starts_with(rule.substr(0, rule.size() - 1))
                   : text == rule;
    };
    const double number = value.number().value_or(-1);
    if (std::ranges::none_of(weight_rules, is_meant) && !(number >= 0 && number <= 1)) {
        value.refuse("give a number from 0 to 1, or " + alternatives(weight_rules) +
                     suggestion(text, weight_rules));
    }
    return text;
}

OptionGroup reading() {
    return {
        "Reading the graph",
        {{"--directed", "", "Take each line as one arc",
          [](A a, V) { a.load.direction = Direction::directed; }},
         {"--undirected", "", "Take each line both ways (by default the file decides)",
          [](A a, V) { a.load.direction = Direction::undirected; }, false, "--directed"},
         {"--reverse", "", "Turn \"a follows b\" into \"b influences a\"",
          [](A a, V) { a.load.reverse = true; }},
         {"--probability", "RULE",
          "wc (1/in-degree), a number, trivalency, column:C or share:C [wc]",
          [](A a, V v) { a.load.probability = weighting(v, weight_rules); }},
         {"--activity", "RULE", "An arc's strength: a number or column:C [1]",
          [](A a, V v) { a.load.activity = weighting(v, std::span(weight_rules).subspan(2, 1)); }},
         {"--format", "NAME",
          "edges, adjlist, sif, matrix, mtx, metis, pajek, gml, graphml, gexf, json, xlsx or "
          "binary [auto]",
          [](A a, V v) { a.load.format = format_name(v); }},
         {"--member", "NAME",
          "The file to read in an archive or folder, or the sheet in a workbook",
          [](A a, V v) { a.load.member = v.text(); }},
         {"--ends", "A,B", "The columns of tail and head, by name or counted from 1 [detect]",
          [](A a, V v) { a.load.ends = v.text(); }},
         {"--labels", "KEY", "The attribute that names the nodes of GraphML, GML, GEXF or JSON",
          [](A a, V v) { a.load.labels = v.text(); }},
         {"--encoding", "NAME", "Of the graph, and of tables that are not UTF-8 [detect]",
          [](A a, V v) { a.load.encoding = v.text(); }},
         {"--header", "yes|no", "Whether the first row names the columns [detect]",
          [](A a, V v) { a.load.header = chosen<HeaderRow>(v); }},
         {"--size-line", "yes|no", "Whether a first line \"n m\" gives the counts [detect]",
          [](A a, V v) { a.load.size_line = chosen<SizeLine>(v); }}}};
}

OptionGroup problem(std::vector<Option> own) {
    own.insert(
        own.end(),
        {model(),
         {"--strategy", "NAME", "personal (h = 2x - x^2), seeds (h = x) or a file [personal]",
          [](A a, V v) { a.strategy = v.text(); }},
         {"--objective", "NAME", "activity or influence [activity]",
          [](A a, V v) { a.solve.objective = a.evaluate.objective = chosen<Objective>(v); }}});
    return {"The problem", own};
}

OptionGroup campaign(std::vector<Option> own) {
    own.insert(
        own.begin(),
        {{"--audience", "FILE", "Who counts: node,weight rows, or bare labels [everyone alike]",
          [](A a, V v) { a.audience = v.text(); }},
         {"--costs", "FILE", "The price of a unit: action,cost rows [1 each]",
          [](A a, V v) { a.costs = v.text(); }},
         {"--given", "FILE", "Money already spent, still to act; it takes none of the budget",
          [](A a, V v) { a.given = v.text(); }},
         {"--active", "FILE", "Who has joined already; they count, but win nobody more",
          [](A a, V v) { a.active = v.text(); }},
         rounds()});
    return {"The campaign", own};
}

OptionGroup people() {
    return {"The people",
            {{"--people", "FILE", "A table with a row for each node; its column 'name' is shown",
              [](A a, V v) { a.people_file = v.text(); }},
             {"--group-by", "COLUMN", "Show the reach by the values of this column",
              [](A a, V v) { a.group_by = v.text(); }}}};
}

OptionGroup accuracy(std::vector<Option> own) {
    own.insert(own.end(),
               {{"--ell", "L", "Sets the default of --delta [1]",
                 [](A a, V v) { a.solve.ell = a.evaluate.ell = v.positive(); }},
                {"--delta", "D", "The chance that a claim is wrong [arcs^-L, at most 0.01]",
                 [](A a, V v) { a.solve.delta = a.evaluate.delta = v.fraction(); }}});
    return {"Accuracy", own};
}

OptionGroup running(std::vector<Option> own) {
    own.insert(own.end(),
               {{"--max-memory", "SIZE", "Such as 512M or 8G [what is free]",
                 [](A a, V v) { a.max_memory = v.bytes(); }},
                {"--time-limit", "SECONDS", "For the whole command, loading included [none]",
                 [](A a, V v) { a.time_limit = v.positive(); }}});
    return {"Running", own};
}

OptionGroup results(std::vector<Option> own) {
    own.insert(own.end(),
               {{"--json", "", "Print JSON in place of text", [](A a, V) { a.json = true; }},
                {"-q,--quiet", "", "Show no progress", [](A a, V) { a.quiet = true; }}});
    return {"Results", own};
}

Option model() {
    return {"--model", "ic|lt", "Independent cascade or linear threshold [ic]",
            [](A a, V v) { a.solve.model = a.evaluate.model = chosen<Model>(v); }};
}

Option rounds() {
    return {"--rounds", "R", "Count only who is active within R rounds; seeds are round 0 [all]",
            [](A a, V v) {
                a.solve.campaign.rounds = a.evaluate.campaign.rounds = static_cast<std::uint32_t>(
                    v.whole(0, std::numeric_limits<std::uint32_t>::max()));
            }};
}

Option output(const std::string& help, bool required) {
    return {"-o,--output", "FILE", help, [](A a, V v) { a.output = v.text(); }, required};
}

Shared shared_options() {
    return {.budget = {"-k,--budget", "K", "The most to spend [10]",
                       [](A a, V v) {
                           a.solve.budget = v.positive();
                           a.has_budget = true;
                       }},
            .step = {"--step", "T", "Amounts are multiples of this [0.2; 1 with --strategy seeds]",
                     [](A a, V v) { a.solve.step = v.positive(); }},
            .method = {"--method", "NAME", "certified, or the paper's sandwich [certified]",
                       [](A a, V v) { a.solve.method = chosen<Method>(v); }},
            .epsilon = {"--epsilon", "E", "Smaller buys a better plan and a tighter proof [0.1]",
                        [](A a, V v) { a.solve.epsilon = v.fraction(); }},
            .samples = {"--samples", "N", "A fixed pool size in place of the stopping rule",
                        [](A a, V v) { a.solve.samples = v.whole(); }},
            .runs = {"--runs", "N", "Cascades to simulate for a plan [2000]",
                     [](A a, V v) {
                         a.evaluate.runs = v.whole();
                         a.has_runs = true;
                     }},
            .seed = {"--seed", "N", "The same seed gives the same answer [1]",
                     [](A a, V v) {
                         a.load.seed = a.solve.seed = a.evaluate.seed = a.generate.seed =
                             v.whole(0);
                     }},
            .threads = {"--threads", "N", "Threads to use [every core]",
                        [](A a, V v) { a.threads = thread_count(v); }},
            .report = {"--report", "FILE.html", "Write a page with charts",
                       [](A a, V v) { a.report = v.text(); }},
            .charts = {"--charts", "FOLDER", "Write each chart as an SVG file, sized for a paper",
                       [](A a, V v) { a.charts = v.text(); }},
            .exclude = {"--exclude", "FILE", "Actions that get nothing",
                        [](A a, V v) { a.exclude = v.text(); }},
            .include = {"--include", "FILE", "A plan that the answer must contain, and pay for",
                        [](A a, V v) { a.include = v.text(); }}};
}

} // namespace actimax::app
