// The samplers for unequal probabilities, on the columns that are hardest for them.

#include "core/sampling/tickets.hpp"
#include "fixtures.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <numeric>

namespace actimax::test {
namespace {

/// Arcs from nodes 1, 2, ... into node 0.
Graph star(std::size_t degree, const std::function<double(std::size_t)>& chance,
           const std::string& probability = {}) {
    oracle::Arcs arcs;
    for (unsigned arc = 0; arc < degree; ++arc) {
        arcs.push_back({arc + 1, 0, chance(arc)});
    }
    return graph_of(arcs, probability);
}

/// Holds the frequency of each arc into node 0, and of all the arcs of a like chance, to the model.
void check_centre(const Graph& graph, Model model, std::uint64_t draws) {
    const GraphData& data = graph.data();
    INFO("degree ", data.arc_count(), " lt ", model == Model::lt);
    Sampling sampling(graph, model, SampleKind::uniform_node);
    Picks picks(sampling.run.memory);
    std::vector<double> counts(data.node_count);
    std::vector<std::uint64_t> live_in(data.node_count);
    for (std::uint64_t draw = 1; draw <= draws; ++draw) {
        sampling.live_arcs->draw(std::array{Waiting{Luck(51, draw), 0, 0}}, picks);
        for (const Pick pick : picks.all()) {
            counts[pick.node] += std::exchange(live_in[pick.node], draw) != draw ? 1 : 0;
        }
    }
    const auto tries = static_cast<double>(draws);
    std::array<std::array<double, 3>, 32> octaves{};
    std::size_t wrong = 0;
    for (ArcId arc = 0; arc < data.arc_count(); ++arc) {
        const double chance = data.probability(model, 0, arc);
        const double error = counts[data.tails[arc]] / tries - chance;
        wrong += std::abs(error) > frequency_tolerance(chance, tries) ? 1 : 0;
        auto& [errors, variance, most] = octaves[chance > 1e-9 ? -std::ilogb(chance) : 31];
        errors += error;
        variance += chance * (1 - chance);
        most = std::max(most, chance);
    }
    CHECK(wrong == 0);
    for (const auto& [errors, variance, most] : octaves) {
        CHECK(std::abs(errors) <= 5 * std::sqrt(variance / tries) + (most > 0 ? 4 / tries : 0));
    }
}

/// Falls as 1 / rank^2, with the ranks scattered over the list, and adds up to under 1.
double skewed(std::size_t arc, std::size_t degree) {
    const auto rank = static_cast<double>((arc * 7919 + degree - 1) % degree + 1);
    return 0.6 / (rank * rank);
}

} // namespace

TEST_CASE("each arc holds the sure tickets that it is due - beside its neighbours' books") {
    const std::vector<ArcId> degrees{1, 2, 3, 0, 255, 256, 1, 2047, 2048, 4095, 4096, 7, 9001};
    std::vector<ArcId> offsets{0};
    std::partial_sum(degrees.begin(), degrees.end(), std::back_inserter(offsets));
    const Control control;
    Run run(control, 0);
    for (const bool even : {false, true}) {
        Tickets tickets(offsets.back(), run.memory);
        std::vector<TicketBook> books;
        books.reserve(degrees.size());
        for (NodeId node = 0; node < degrees.size(); ++node) {
            books.emplace_back(Adjacency{offsets}, node);
        }
        const auto due = [&](const TicketBook& book, ArcId arc) {
            return book.sure_tickets() *
                   (even ? 1.0 / book.degree : skewed(arc - book.first, book.degree));
        };
        run.workers.for_each(books.size(), [&](std::size_t node) {
            tickets.deal(books[node], [&](ArcId arc) { return due(books[node], arc); });
        });
        for (const TicketBook& book : books) {
            std::vector<double> lots(book.degree + 1);
            std::size_t wrong = 0;
            for (ArcId position = book.first; position < book.first + book.degree; ++position) {
                std::uint32_t doubtful = 0;
                for (std::uint32_t lot = 0; lot < lot_count; ++lot) {
                    const ArcId holder = tickets.holder(book, position, lot) - book.first;
                    ++lots.at(holder);
                    doubtful += book.is_doubtful(lot) && holder == book.degree ? 1 : 0;
                }
                wrong += doubtful != book.ticket_lots ? 1 : 0;
            }
            for (std::uint32_t arc = 0; arc < book.degree; ++arc) {
                const double held = std::floor(due(book, book.first + arc));
                wrong += lots[arc] != held * book.ticket_lots ? 1 : 0;
            }
            CHECK(wrong == 0);
        }
    }
}

TEST_CASE("skewed columns are sampled exactly - whatever the width of a name") {
    for (const std::size_t degree : {1, 3, 8, 255, 1023, 2047, 2048, 4095, 4096, 65'536}) {
        const Graph graph = star(degree, [&](std::size_t arc) { return skewed(arc, degree); });
        for (const Model model : models) {
            check_centre(graph, model, 100'000);
        }
    }
}

TEST_CASE("LT weights that add up to 1 or just under are sampled exactly") {
    for (const double total : {1.0, 1 - 2e-5, 0.999}) {
        const auto weight = [&](std::size_t arc) { return total * static_cast<double>(arc) / 45; };
        check_centre(star(10, weight), Model::lt, 400'000);
    }
}

TEST_CASE("certain arcs among unlikely ones are sampled exactly") {
    for (const std::size_t degree : {5, 200, 5000}) {
        for (const std::size_t every : {2, 5, 100}) {
            const auto chance = [&](std::size_t arc) {
                return arc % every != 1 ? 0.02 * static_cast<double>(arc % 3)
                       : arc % 3 == 0   ? 0.995
                                        : 1;
            };
            check_centre(star(degree, chance), Model::ic, 2'000'000 / (degree + 20));
        }
    }
}

TEST_CASE("doubtful tickets make up just the rate that the sure ones lack") {
    // In these lists a ticket is worth about an arc, and has a large rate.
    for (const std::size_t degree : {2048, 5000}) {
        check_centre(star(degree, [](std::size_t arc) { return arc % 2 == 0 ? 0.05 : 0.2; }),
                     Model::ic, 10'000);
    }
}

TEST_CASE("trivalency is sampled exactly - and has the fingerprint of its values in full") {
    for (const std::size_t degree : {1, 2, 13, 70'001}) {
        const Graph graph = star(degree, [](std::size_t) { return 0; }, "trivalency");
        const Probabilities& values = graph.data().probabilities;
        CHECK(values.bytes() <= degree / 4 + 1);
        CHECK(star(degree, [&](std::size_t arc) { return values[arc]; }).info().fingerprint ==
              graph.info().fingerprint);
        check_centre(graph, Model::ic, degree < 100 ? 100'000 : 1000);
        if (degree < 100) {
            check_centre(graph, Model::lt, 100'000);
        }
    }
}

} // namespace actimax::test
