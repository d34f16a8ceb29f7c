// Places the sun so that hills do not put the camera's view in shadow.
#include "cli/starter/starter.h"

enum { COLUMNS = 16, ROWS = 9 };

#define FIRST_STEP 10.0 // metres
#define STEP_RATIO 1.04
#define GRAZING 8.0       // degrees: ground that the sun barely clears is dark too
#define ENOUGH_LIGHT 0.85 // as a share of the land in view

// Moves `at` along a ray to where it goes underground. False if it leaves the land first.
static bool meet_ground(const Terrain *terrain, Point *at, double heading, double pitch) {
    double east = sin(RADIANS(heading)), north = cos(RADIANS(heading));
    double rise = tan(RADIANS(pitch));
    for (double distance = FIRST_STEP;; distance *= STEP_RATIO) {
        double x = at->x + east * distance, y = at->y + north * distance;
        if (x < 0 || y < 0 || x > terrain->width || y > terrain->depth)
            return false;
        float ground = terrain_height(terrain, x, y);
        if (ground > at->z + rise * distance) {
            *at = (Point){x, y, ground};
            return true;
        }
    }
}

static double share_in_sunlight(const Terrain *terrain, Viewpoint view, SunPlace sun) {
    double eye = terrain_height(terrain, view.x, view.y) + view.height, seen = 0, lit = 0;
    for (int row = 0; row < ROWS; row++)
        for (int column = 0; column < COLUMNS; column++) {
            Point spot = {view.x, view.y, eye};
            double right = (column + 0.5 - COLUMNS / 2.0) * STARTER_FOV / COLUMNS;
            double up = (row + 0.5 - ROWS / 2.0) * STARTER_FOV / COLUMNS;
            if (!meet_ground(terrain, &spot, view.heading + right, view.pitch + up))
                continue;
            seen++;
            lit += !meet_ground(terrain, &spot, sun.azimuth, sun.elevation - GRAZING);
        }
    return seen ? lit / seen : 1;
}

SunPlace starter_find_sun(const Terrain *terrain, Viewpoint view) {
    // Best first: low, from the side and a little behind, on the side nearer to the noon sun.
    static const SunPlace turns[] = {{105, 34}, {-105, 34}, {135, 34}, {-135, 34},
                                     {105, 48}, {-105, 48}, {135, 60}, {-135, 60}};
    const Georeference *place = &terrain->georeference;
    bool is_southern = place->is_on_earth && place->latitude < 0;
    double noon_side = (view.heading < 180) != is_southern ? 1 : -1, most = -1;
    SunPlace best = {0};
    for (size_t i = 0; i < COUNT_OF(turns) && most < ENOUGH_LIGHT; i++) {
        SunPlace sun = {fmod(view.heading + noon_side * turns[i].azimuth + 360, 360),
                        turns[i].elevation};
        double lit = share_in_sunlight(terrain, view, sun);
        if (lit > most) {
            most = lit;
            best = sun;
        }
    }
    return best;
}
