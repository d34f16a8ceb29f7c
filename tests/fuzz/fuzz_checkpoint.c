// Reads a checkpoint, as it is and with its checksum made to match, and develops what it holds.
#include "tests/fuzz/fuzz.h"

#include "base/hash.h"
#include "render/film/checkpoint.h"
#include "render/film/picture.h"

// Those of tests/film/version-1.checkpoint, and the layout in docs/checkpoint-file.md.
enum { RECIPE = 0x5eed, SAMPLES = 8, HEADER_BYTES = 56, WORDS_AT = 40, CHECKSUM_BYTES = 8 };

static void develop(const Film *film, const char *name, Report *report) {
    SpeciesConfig species[2] = {{.name = "fir"}, {.name = "oak"}};
    PictureOptions options = {.look = look_from_config(&film->image, SKY_CONSTANT, 1),
                              .plants = &(PlantsConfig){species, COUNT_OF(species)}};
    Print print;
    fuzz_require(film_print(film, &options, name, &print, report));
    print_free(&print);
}

static void decode(const uint8_t *bytes, size_t size) {
    Report *report = report_create((Listener){0});
    ImageConfig image = image_config_default();
    image.width = image.height = BLOCK_SIDE;
    image.samples = SAMPLES;
    bool has_passes = size > WORDS_AT && bytes[WORDS_AT] != film_layout(&image).words;
    image.passes = has_passes ? PASS_DEPTH | PASS_NORMAL | PASS_SPECIES | PASS_SAMPLES : 0;
    Film *film = film_create(&image, report);
    if (checkpoint_decode(film, RECIPE, bytes, size) == CHECKPOINT_FITS) {
        fuzz_require(film->counts[0] <= SAMPLES && film->seconds >= 0);
        develop(film, has_passes ? "fuzz.exr" : "fuzz.png", report);
    }
    film_destroy(film);
    report_destroy(report);
}

// Cuts or pads the file to the length that its header implies, and signs it.
static void decode_signed(const uint8_t *bytes, size_t size) {
    size_t words_at = HEADER_BYTES + sizeof(uint32_t);
    size_t word_bytes = (size_t)bytes[WORDS_AT] * BLOCK_PIXELS * sizeof(FilmWord);
    size_t length = words_at + word_bytes + CHECKSUM_BYTES;
    uint8_t *copy = memcpy(NEW(uint8_t, length), bytes, size < length ? size : length);
    uint64_t checksum = hash_bytes(0, copy, HEADER_BYTES);
    checksum = hash_bytes(checksum, copy + HEADER_BYTES, sizeof(uint32_t));
    checksum = hash_bytes(checksum, copy + words_at, word_bytes);
    memcpy(copy + words_at + word_bytes, &checksum, CHECKSUM_BYTES);
    decode(copy, length);
    free(copy);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    decode(bytes, size);
    if (size >= HEADER_BYTES)
        decode_signed(bytes, size);
    return 0;
}
