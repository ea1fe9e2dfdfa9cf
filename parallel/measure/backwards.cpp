#include "parallel/measure/backwards.hpp"

#include "parallel/runtime/watched_loops.hpp"

namespace actimax {

Backwards::Backwards(Run& run, const Scope& scope, const std::vector<Seed>& seeds,
                     const EvaluateOptions& options)
    : run_(run), table_(run.memory, scope.graph().node_count, {&seeds, 1}),
      live_arcs_(
          make_live_arcs(scope.graph(), options.model, WatchedLoops(run).loops(), run.memory)) {
    const bool is_activity = options.objective == Objective::activity;
    if (is_activity || !scope.is_everyone()) {
        value_.source.emplace(run, scope, *live_arcs_,
                              is_activity ? SampleKind::arc : SampleKind::uniform_node,
                              options.seed);
    }
    spread_.source.emplace(run, Scope(scope.graph(), {.rounds = scope.rounds()}), *live_arcs_,
                           SampleKind::uniform_node, options.seed);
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
