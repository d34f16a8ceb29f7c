// All parallel work, through TBB.
#pragma once

#include <stddef.h>

// Called on pieces [begin, end) of the range. The pieces differ from run to run, so results must
// not depend on them. Calls may nest; `worker` is below parallel_threads() and is shared by no two
// pieces that run at once.
typedef void ParallelBody(void *user, size_t begin, size_t end, int worker);

// Returns when all of [0, count) is done. `grain` is the least piece worth a task.
void parallel_for(size_t count, size_t grain, ParallelBody *body, void *user);

// Caps the whole process, Embree included. 0 means every core that it may use.
// Call it while nothing runs in parallel.
void parallel_set_threads(int count);
int parallel_threads(void);

// Runs `task` so that any parallel work in it, a library's too, stays on this thread. Its result
// then cannot depend on the number of threads.
void parallel_run_alone(void (*task)(void *user), void *user);
