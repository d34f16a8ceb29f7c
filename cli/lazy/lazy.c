// Loads a library for the stubs in stubs.S.
#include "base/report.h"

#include <dlfcn.h>
#include <stdio.h>
#include <unistd.h>

typedef struct LazyFunction {
    _Atomic(void *) address;
    const char *library, *name;
} LazyFunction;

void *lazy_resolve(LazyFunction *function);

// Threads that race here find the same address.
void *lazy_resolve(LazyFunction *function) {
    void *library = dlopen(function->library, RTLD_LAZY | RTLD_GLOBAL);
    void *address = library ? dlsym(library, function->name) : NULL;
    if (!address) {
        (void)fprintf(stderr, "weald: error: %s; install that library, or allow more memory\n",
                      dlerror());
        _exit(FAILURE_RUN);
    }
    function->address = address;
    return address;
}
