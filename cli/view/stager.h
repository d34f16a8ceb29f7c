// The thread that grows the plants and builds the world for each new edition of the scene.
#pragma once

// Takes the Studio, and returns when that is closing.
void *stager_run(void *studio);
