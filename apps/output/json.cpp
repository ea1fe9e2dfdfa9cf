#include "output/json.hpp"

#include "output/content.hpp"
#include "output/json_writer.hpp"
#include "request/campaign.hpp"

namespace actimax::app {
namespace {

constexpr unsigned format_version = 1;

using Fields = std::function<void(JsonWriter&)>;

void write_document(std::ostream& out, const Fields& fields) {
    JsonWriter json(out);
    json.put([&] {
        json.field("format", format_version);
        fields(json);
    });
}

std::string document(const Fields& fields) {
    return Content([&](std::ostream& out) { write_document(out, fields); }).whole();
}

// Each `add` writes one field.

void add(JsonWriter& json, const GraphSummary& graph) {
    json.field("graph", [&] {
        json.field("nodes", graph.nodes);
        json.field("arcs", graph.arcs);
        json.field("total_activity", graph.total_activity);
        json.field("self_loops_dropped", graph.info.self_loops_dropped);
        json.field("repeats_merged", graph.info.repeats_merged);
        json.field("fingerprint", graph.info.fingerprint);
    });
}

void add(JsonWriter& json, const Plan& plan) {
    json.objects("plan", plan, [&](const Allocation& allocation) {
        json.field("action", allocation.action);
        json.field("amount", allocation.amount);
    });
}

void add(JsonWriter& json, const Seconds& seconds) {
    json.field("seconds", [&] {
        for (const Phase& phase : phases) {
            json.field(phase.name, seconds.*phase.seconds);
        }
        if (seconds.report > 0) {
            json.field("report", seconds.report);
        }
        json.field("total", seconds.total);
    });
}

void add_samples(JsonWriter& json, const Solution& solution) {
    json.field("samples", [&] {
        json.field("drawn", solution.samples_drawn);
        json.field("entries", solution.sample_entries);
    });
}

// Each `describe` writes several fields of the open object.

void describe(JsonWriter& json, const Interval& value) {
    json.field("estimate", value.estimate);
    json.field("low", value.low);
    json.field("high", value.high);
}

void describe(JsonWriter& json, const Estimate& value) {
    describe(json, static_cast<const Interval&>(value));
    json.field("standard_error", value.standard_error);
}

void describe(JsonWriter& json, const Guarantee& guarantee, bool applies = true) {
    json.field("ratio", guarantee.ratio, applies);
    json.field("optimum_at_most", guarantee.optimum_at_most, applies);
    json.field("confidence", guarantee.confidence, applies);
}

void describe(JsonWriter& json, const Run& run) {
    json.field("threads", run.threads);
    json.field("peak_bytes", run.peak_bytes);
    add(json, run.seconds);
}

/// The settings that all problems have. They follow a command's own.
void describe_problem(JsonWriter& json, const Arguments& arguments, double delta) {
    const Campaign& campaign = arguments.solve.campaign;
    json.field("model", word(arguments.solve.model));
    json.field("probability", arguments.load.probability);
    json.field("activity", arguments.load.activity);
    json.field("strategy", arguments.has_strategy_file() ? "file" : arguments.strategy);
    json.field("objective", word(arguments.solve.objective));
    json.field(
        "audience", [&] { json.field("nodes", member_count(*campaign.audience)); },
        campaign.audience.has_value());
    json.field(
        "costs", [&] { json.field("actions", campaign.costs.size()); }, !campaign.costs.empty());
    json.field(
        "given", [&] { json.field("actions", funded_count(*campaign.given)); },
        campaign.given.has_value());
    json.field("rounds", campaign.rounds);
    json.field("ell", arguments.solve.ell);
    json.field("delta", delta);
    json.field("seed", arguments.solve.seed);
}

void describe_solver(JsonWriter& json, const Arguments& arguments, double step, double delta) {
    json.field("step", step);
    json.field("method", word(arguments.solve.method));
    json.field("epsilon", arguments.solve.epsilon);
    json.field("samples", arguments.solve.samples);
    describe_problem(json, arguments, delta);
}

void add_solve_settings(JsonWriter& json, const Arguments& arguments, const Solution& solution) {
    json.field("settings", [&] {
        json.field("budget", arguments.solve.budget);
        json.field("ratio", arguments.solve.ratio);
        describe_solver(json, arguments, solution.step, solution.delta);
    });
}

void describe(JsonWriter& json, const ComparisonRow& row) {
    json.field("budget", row.budget);
    json.field("algorithm", row.algorithm);
    json.field("value", row.value.estimate);
    json.field("low", row.value.low);
    json.field("high", row.value.high);
    json.field("standard_error", row.value.standard_error);
    const bool has_proof = row.proof.has_value();
    const Proof proof = row.proof.value_or(Proof{});
    json.field("lower_bound", proof.lower_bound, has_proof);
    json.field("upper_bound", proof.upper_bound, has_proof);
    describe(json, proof.guarantee, has_proof);
    json.field("stopped_by", word(proof.stopped_by), has_proof);
}

void describe(JsonWriter& json, const ScalingRow& row, const Scaling& scaling) {
    json.field("threads", row.threads);
    json.field("oversubscribed", scaling.is_oversubscribed(row));
    json.field("repeats", row.repeats);
    add(json, row.median);
    json.field("samples_per_second", scaling.throughput(row, &Seconds::solve));
    json.field("speedup", scaling.speedup(row, &Seconds::total));
    json.field("efficiency", scaling.efficiency(row, &Seconds::total));
    json.field("serial_share", row.serial_share);
    json.field("phases", [&] {
        for (const Phase& phase : phases_and_sums) {
            const auto timings = [&] {
                json.field("median", row.median.*phase.seconds);
                json.field("fastest", row.fastest.*phase.seconds);
                json.field("slowest", row.slowest.*phase.seconds);
                json.field("samples_per_second", scaling.throughput(row, phase.seconds));
                json.field("speedup", scaling.speedup(row, phase.seconds));
                json.field("efficiency", scaling.efficiency(row, phase.seconds));
            };
            json.field(phase.name, timings, row.median.*phase.seconds > 0);
        }
    });
}

} // namespace

void write_solve_json(std::ostream& out, const Arguments& arguments, const Graph& graph,
                      const Solution& solution, const std::function<Run()>& run) {
    write_document(out, [&](JsonWriter& json) {
        add(json, summary_of(graph));
        add_solve_settings(json, arguments, solution);
        add(json, solution.plan);
        json.field("spent", solution.spent);
        json.field("value", [&] { describe(json, solution.value); });
        json.field("guarantee", [&] { describe(json, solution.guarantee); });
        json.field("given", [&] { describe(json, *solution.given); }, solution.given.has_value());
        json.objects("steps", solution.steps, [&](const PlanStep& step) {
            json.field("action", step.action);
            json.field("spent", step.spent);
            json.field("value", step.value);
        });
        json.objects("candidates", solution.candidates, [&](const Candidate& candidate) {
            json.field("name", candidate.name);
            add(json, candidate.plan);
            json.field("value", candidate.value);
            json.field("lower_bound", candidate.lower_bound);
            json.field("upper_bound", candidate.upper_bound);
        });
        json.field("chosen", solution.candidates.at(solution.chosen).name);
        add_samples(json, solution);
        json.field("stopped_by", word(solution.stopped_by));
        json.field("run", [&] { describe(json, run()); });
    });
}

void write_evaluate_json(std::ostream& out, const Arguments& arguments, const Graph& graph,
                         const Evaluation& evaluation, const std::function<Run()>& run) {
    const EvaluateOptions& options = arguments.evaluate;
    write_document(out, [&](JsonWriter& json) {
        add(json, summary_of(graph));
        json.field("settings", [&] {
            json.field("runs", options.runs, !options.gamma);
            json.field("gamma", options.gamma);
            describe_problem(json, arguments, evaluation.delta);
        });
        json.field("runs", evaluation.runs);
        json.field("spent", evaluation.spent);
        json.field("value", [&] { describe(json, evaluation.value); });
        json.field("spread", [&] { describe(json, evaluation.spread); });
        json.objects("by_round", evaluation.by_round, [&](const RoundTotal& total) {
            json.field("round", total.round);
            json.field("spread", total.spread);
            json.field("value", total.value);
        });
        json.field("approximate", !options.gamma);
        json.field("stopped_by", word(evaluation.stopped_by));
        json.field("run", [&] { describe(json, run()); });
    });
}

std::string compare_json(const Arguments& arguments, const Graph& graph,
                         const Comparison& comparison) {
    return document([&](JsonWriter& json) {
        add(json, summary_of(graph));
        json.field("settings", [&] {
            json.field("budgets", arguments.budgets);
            json.field("runs", arguments.evaluate.runs);
            describe_solver(json, arguments, comparison.step, comparison.delta);
        });
        json.objects("rows", comparison.rows,
                     [&](const ComparisonRow& row) { describe(json, row); });
        json.field("stopped_by", word(comparison.stopped_by));
        json.field("run", [&] { describe(json, comparison.run); });
    });
}

std::string scale_json(const Arguments& arguments, const Graph& graph, const Scaling& scaling) {
    return document([&](JsonWriter& json) {
        add(json, summary_of(graph));
        add_solve_settings(json, arguments, scaling.solution);
        json.field("identical", scaling.identical);
        add_samples(json, scaling.solution);
        json.objects("rows", scaling.rows,
                     [&](const ScalingRow& row) { describe(json, row, scaling); });
        json.field("stopped_by", word(scaling.stopped_by));
        json.field("run", [&] { json.field("cores", scaling.cores); });
    });
}

std::string info_json(const GraphSummary& graph, const Run& run) {
    const GraphInfo& info = graph.info;
    return document([&](JsonWriter& json) {
        add(json, graph);
        json.field("input", [&] {
            json.field("format", info.format);
            json.field("compression", info.compression, !info.compression.empty());
            json.field("undirected", info.undirected);
            json.field("columns", info.columns);
        });
        json.field("run", [&] {
            describe(json, run);
            json.field("source", info.source);
            json.field("notices", info.notices);
        });
    });
}

std::string generate_json(const GenerateOptions& options, const Run& run) {
    return document([&](JsonWriter& json) {
        json.field("settings", [&] {
            json.field("nodes", options.nodes);
            json.field("arcs", options.arcs);
            json.field("undirected", options.undirected);
            json.field("exponent", options.exponent);
            json.field("seed", options.seed);
            json.field("degrees", word(options.degrees));
            json.field("sigma", options.sigma);
            json.field("max_degree", options.max_degree);
        });
        json.field("run", [&] { describe(json, run); });
    });
}

std::string datasets_json(std::span<const DatasetRecord> datasets) {
    return document([&](JsonWriter& json) {
        json.objects("datasets", datasets, [&](const DatasetRecord& dataset) {
            json.field("name", dataset.name);
            json.field("direction", dataset.direction);
            json.field("nodes", dataset.nodes);
            json.field("edges", dataset.edges);
            json.field("address", dataset.address);
            json.field("path", dataset.path);
            json.field("cached", dataset.cached);
        });
    });
}

} // namespace actimax::app
