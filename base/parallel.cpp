extern "C" {
#include "base/parallel.h"
}

#include <memory>
#include <tbb/blocked_range.h>
#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

namespace {

struct Pool {
    tbb::global_control cap;
    tbb::task_arena arena;

    explicit Pool(int threads)
        : cap(tbb::global_control::max_allowed_parallelism, threads), arena(threads) {
    }
};

// Never destroyed, since a library's threads may outlive main().
std::unique_ptr<Pool> &pool() {
    static auto *const shared =
        new std::unique_ptr<Pool>(new Pool(tbb::info::default_concurrency()));
    return *shared;
}

} // namespace

void parallel_for(size_t count, size_t grain, ParallelBody *body, void *user) {
    using Range = tbb::blocked_range<size_t>;
    auto run_piece = [=](const Range &piece) {
        // Isolated, so that a piece that waits on nested work never starts a sibling on its worker.
        tbb::this_task_arena::isolate([&] {
            body(user, piece.begin(), piece.end(), tbb::this_task_arena::current_thread_index());
        });
    };
    pool()->arena.execute(
        [&] { tbb::parallel_for(Range(0, count, grain ? grain : 1), run_piece); });
}

void parallel_set_threads(int count) {
    pool().reset();
    pool() = std::make_unique<Pool>(count > 0 ? count : tbb::info::default_concurrency());
}

int parallel_threads(void) {
    return pool()->arena.max_concurrency();
}

void parallel_run_alone(void (*task)(void *user), void *user) {
    tbb::task_arena(1).execute([=] { task(user); });
}
