#include "parallel/solvers/backwards.hpp"

namespace actimax {

Backwards::Backwards(Run& run, const Scope& scope, const std::vector<Seed>& seeds,
                     const EvaluateOptions& options)
    : run_(run), table_(run.memory, scope.graph().node_count, {&seeds, 1}),
      live_arcs_(make_live_arcs(scope.graph(), options.model, run.workers, run.memory)) {
    const GraphData& graph = scope.graph();
    spread_.source.emplace(run, graph, *live_arcs_, SampleKind::uniform_node, options.seed);
    spread_.total = graph.node_count;
    if (options.objective == Objective::activity) {
        value_.source.emplace(run, graph, *live_arcs_, SampleKind::arc, options.seed);
        value_.total = graph.total_activity;
    }
}

void Backwards::extend(std::uint64_t runs) {
    for (Search* search : {&value_, &spread_}) {
        if (search->source) {
            search->covered += survey_plans(run_, *search->source, search->stream,
                                            runs - search->stream.next, table_, search->pace)
                                   .plans[0]
                                   .covered;
        }
    }
}

} // namespace actimax
