#include "parallel/runtime/threads.hpp"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>

#include <pthread.h>

#include <algorithm>
#include <chrono>
#include <exception>
#include <list>
#include <semaphore>
#include <thread>

namespace actimax {
namespace {

/// A thread of the call's own, in place of one of oneTBB's workers. Those start each other, and
/// end the process if the system refuses one. It takes the arena's tasks while it waits for a task
/// that is never run.
class Helper {
public:
    explicit Helper(tbb::task_arena& arena) : arena_(arena) {
        // A thread that has been joined counts against the limit a moment longer.
        constexpr std::chrono::milliseconds moment{2};
        if (!start()) {
            std::this_thread::sleep_for(moment);
            start();
        }
    }
    ~Helper() {
        never_run_ = {};
        let_in();
        if (started_) {
            pthread_join(thread_, nullptr);
        }
    }
    Helper(const Helper&) = delete;
    Helper& operator=(const Helper&) = delete;

    [[nodiscard]] bool has_started() const { return started_; }

    /// Once the arena is set up.
    void let_in() { door_.release(); }

private:
    bool start() {
        pthread_attr_t attributes;
        pthread_attr_init(&attributes);
        pthread_attr_setstacksize(&attributes, Threads::stack_bytes());
        started_ = pthread_create(&thread_, &attributes, work, this) == 0;
        pthread_attr_destroy(&attributes);
        return started_;
    }

    static void* work(void* helper) {
        Helper& self = *static_cast<Helper*>(helper);
        self.door_.acquire();
        try {
            if (self.arena_.is_active()) {
                self.arena_.execute([&] { self.group_.wait(); });
            }
        } catch (const std::exception&) { // NOLINT(bugprone-empty-catch): the others do its share.
        }
        return nullptr;
    }

    tbb::task_arena& arena_;
    tbb::task_group group_;
    tbb::task_handle never_run_ = group_.defer([] {});
    std::counting_semaphore<2> door_{0};
    pthread_t thread_{};
    bool started_ = false;
};

} // namespace

struct Threads::State {
    tbb::task_arena arena;
    std::list<Helper> helpers;
};

Threads::Threads(unsigned wanted, bool scarce) : state_(std::make_unique<State>()) {
    auto& [arena, helpers] = *state_;
    if (!scarce) {
        arena.initialize(static_cast<int>(wanted));
        return;
    }
    const std::size_t most = std::min<std::size_t>(
        wanted, tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism));
    while (helpers.size() + 1 < most) {
        if (!helpers.emplace_back(arena).has_started()) {
            helpers.pop_back();
            break;
        }
    }
    // With every slot reserved, the arena asks for no workers.
    const auto slots = static_cast<unsigned>(helpers.size() + 1);
    arena.initialize(static_cast<int>(slots), slots);
    std::ranges::for_each(helpers, &Helper::let_in);
}

Threads::~Threads() = default;

unsigned Threads::count() const {
    return static_cast<unsigned>(state_->arena.max_concurrency());
}

unsigned Threads::cores() {
    return static_cast<unsigned>(tbb::info::default_concurrency());
}

std::size_t Threads::stack_bytes() {
    return tbb::global_control::active_value(tbb::global_control::thread_stack_size);
}

void Threads::enter(const std::function<void()>& work) {
    state_->arena.execute(work);
}

void Threads::spread(std::size_t pieces, const std::function<void(std::size_t)>& body,
                     bool nested) {
    const auto loop = [&] {
        // A bound context would let a failure elsewhere cut this loop short without an exception.
        tbb::task_group_context context(tbb::task_group_context::isolated);
        tbb::parallel_for(std::size_t{0}, pieces, body, context);
    };
    if (nested) {
        tbb::this_task_arena::isolate(loop);
    } else {
        loop();
    }
}

unsigned Threads::slot() {
    return static_cast<unsigned>(tbb::this_task_arena::current_thread_index());
}

} // namespace actimax
