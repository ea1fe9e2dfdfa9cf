#pragma once

#include <cstddef>
#include <functional>
#include <memory>

namespace actimax {

/// What `Workers` needs of a scheduler. threads.cpp is the library's only door to oneTBB, and
/// tests/races links plain threads in its place.
class Threads {
public:
    /// If threads are `scarce`, the system may refuse some, and `count` says how many there are.
    Threads(unsigned wanted, bool scarce);
    ~Threads();
    Threads(const Threads&) = delete;
    Threads& operator=(const Threads&) = delete;

    [[nodiscard]] unsigned count() const;

    /// The cores that the process may run on.
    static unsigned cores();
    static std::size_t stack_bytes();

    /// Runs `work` with the caller as one of these threads, which it may be already.
    void enter(const std::function<void()>& work);

    /// Inside `enter`: shares out a loop. If it is `nested` in a piece of another, the caller
    /// starts no other piece of that one while it waits, since the two would share its scratch
    /// space.
    static void spread(std::size_t pieces, const std::function<void(std::size_t)>& body,
                       bool nested);

    /// Inside `enter`: a number below the count, which no other thread has meanwhile.
    static unsigned slot();

private:
    struct State;
    std::unique_ptr<State> state_;
};

} // namespace actimax
