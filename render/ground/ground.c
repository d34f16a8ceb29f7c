#include "render/ground/ground.h"

struct Ground {
    const GroundConfig *config;
};

Ground *ground_create(const Scene *scene, Land *land, const Forest *forest, Report *report) {
    (void)land, (void)forest, (void)report;
    Ground *ground = NEW(Ground, 1);
    ground->config = &scene->ground;
    return ground;
}

void ground_destroy(Ground *ground) {
    free(ground);
}

GroundLook ground_look(const Ground *ground, Point at, Vec3 smooth_normal, float footprint) {
    (void)at, (void)footprint;
    return (GroundLook){ground->config->color, smooth_normal};
}

const Terrain *ground_surround(const Ground *ground, Point *origin) {
    (void)ground;
    *origin = (Point){0};
    return NULL;
}
