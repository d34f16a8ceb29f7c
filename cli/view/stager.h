// The thread that grows the plants and builds the world for each new edition of the scene.
#pragma once

// `user` is the Studio. Returns when that is closing.
void *stager_run(void *user);
