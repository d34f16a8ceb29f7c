// The terminals that every grammar knows. geometry/turtle.c gives them their meaning.
#pragma once

#include <stdbool.h>

typedef enum Action {
    ACTION_NONE, // of a terminal that the file declares
    ACTION_CYLINDER,
    ACTION_STEM,
    ACTION_CONE,
    ACTION_SPHERE,
    ACTION_LEAF,
    ACTION_MOVE_Z,
    ACTION_TRANSLATE,
    ACTION_ROTATE_X,
    ACTION_ROTATE_Y,
    ACTION_ROTATE_Z,
    ACTION_SCALE,
    ACTION_TROPISM,
    ACTION_INCLINE,
    ACTION_LEVEL,
    ACTION_USE,
    ACTION_COLOR,
    ACTION_COUNT
} Action;

enum { MAX_TERMINAL_ARGUMENTS = 4 };

typedef struct Builtin {
    const char *name, *usage;
    unsigned arities; // bit n is set if it takes n arguments
    int tint_at;      // the position, from 1, of an argument that only colours; 0 with none
    bool draws;
    bool is_oriented; // its effect depends on which way is up
} Builtin;

const Builtin *terminal_of(Action action);
// ACTION_NONE for any other name.
Action terminal_find(const char *name);
