#include "sim/plant/grammar/terminals.h"

#include "base/text.h"

#define TAKES(count) (1U << (count))

static const Builtin terminals[ACTION_COUNT] = {
    [ACTION_NONE] = {"", ""},
    [ACTION_CYLINDER] = {"cylinder",
                         "cylinder(length, width) or cylinder(length, width, end_width)",
                         TAKES(2) | TAKES(3), .draws = true},
    [ACTION_STEM] = {"stem", "stem(length, width) or stem(length, width, end_width)",
                     TAKES(2) | TAKES(3), .draws = true},
    [ACTION_CONE] = {"cone", "cone(length, width)", TAKES(2), .draws = true},
    [ACTION_SPHERE] = {"sphere", "sphere(radius)", TAKES(1), .draws = true},
    [ACTION_LEAF] = {"leaf", "leaf(length), leaf(length, colour) or leaf(length, material)",
                     TAKES(1) | TAKES(2), .tint_at = 2, .draws = true},
    [ACTION_MOVE_Z] = {"moveZ", "moveZ(distance)", TAKES(1)},
    [ACTION_TRANSLATE] = {"translate", "translate(x, y, z)", TAKES(3)},
    [ACTION_ROTATE_X] = {"rotateX", "rotateX(degrees)", TAKES(1)},
    [ACTION_ROTATE_Y] = {"rotateY", "rotateY(degrees)", TAKES(1)},
    [ACTION_ROTATE_Z] = {"rotateZ", "rotateZ(degrees)", TAKES(1)},
    [ACTION_SCALE] = {"scale", "scale(factor) or scale(x, y, z)", TAKES(1) | TAKES(3)},
    [ACTION_TROPISM] = {"tropism", "tropism(degrees) or tropism(degrees, x, y, z)",
                        TAKES(1) | TAKES(4), .is_oriented = true},
    [ACTION_INCLINE] = {"incline", "incline(elevation) or incline(elevation, share)",
                        TAKES(1) | TAKES(2), .is_oriented = true},
    [ACTION_LEVEL] = {"level", "level or level(share)", TAKES(0) | TAKES(1), .is_oriented = true},
    [ACTION_USE] = {"use", "use(material)", TAKES(1)},
    [ACTION_COLOR] = {"color", "color(colour)", TAKES(1), .tint_at = 1},
};

const Builtin *terminal_of(Action action) {
    return &terminals[action];
}

Action terminal_find(const char *name) {
    for (int action = ACTION_NONE + 1; action < ACTION_COUNT; action++)
        if (text_equal(terminals[action].name, name))
            return (Action)action;
    return ACTION_NONE;
}
