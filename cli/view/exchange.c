#include "cli/view/exchange.h"

#include "base/image.h"

#include <microhttpd.h>
#include <stdio.h>
#include <string.h>

#include <jpeglib.h>

enum { MAX_PICTURE_SIDE = 2048, JPEG_QUALITY = 90 };

const char *exchange_text(const Exchange *exchange, const char *name) {
    return MHD_lookup_connection_value(exchange->connection, MHD_GET_ARGUMENT_KIND, name);
}

bool exchange_number(Exchange *exchange, const char *name, double low, double high, double *value) {
    const char *text = exchange_text(exchange, name);
    return !text || (text_to_numbers(text, value, 1) && *value >= low && *value <= high) ||
           report_bad_input(exchange->report, NOWHERE, "%s must be a number from %g to %g", name,
                            low, high);
}

bool exchange_require(Exchange *exchange, const char *name, double low, double high,
                      double *value) {
    return exchange_text(exchange, name)
               ? exchange_number(exchange, name, low, high, value)
               : report_bad_input(exchange->report, NOWHERE, "%s is missing", name);
}

bool exchange_size(Exchange *exchange, int *width, int *height) {
    double columns = 0, rows = 0;
    if (!exchange_require(exchange, "columns", 1, MAX_PICTURE_SIDE, &columns) ||
        !exchange_require(exchange, "rows", 1, MAX_PICTURE_SIDE, &rows))
        return false;
    *width = (int)columns;
    *height = (int)rows;
    return true;
}

bool exchange_send_printed_json(Exchange *exchange, char *json) {
    exchange->media_type = "application/json";
    text_append_bytes(&exchange->content, json, strlen(json));
    free(json);
    return true;
}

bool exchange_send_json(Exchange *exchange, cJSON *json) {
    char *printed = cJSON_PrintUnformatted(json);
    cJSON_Delete(json);
    return exchange_send_printed_json(exchange, printed);
}

// Straight through libjpeg, which takes a millisecond where image_encode would load OpenImageIO.
bool exchange_send_jpeg(Exchange *exchange, const uint8_t *bytes, int width, int height) {
    struct jpeg_error_mgr errors;
    struct jpeg_compress_struct jpeg = {.err = jpeg_std_error(&errors)};
    unsigned char *file = NULL;
    unsigned long size = 0;
    jpeg_create_compress(&jpeg);
    jpeg_mem_dest(&jpeg, &file, &size);
    jpeg.image_width = width;
    jpeg.image_height = height;
    jpeg.input_components = 3;
    jpeg.in_color_space = JCS_RGB;
    jpeg_set_defaults(&jpeg);
    jpeg_set_quality(&jpeg, JPEG_QUALITY, TRUE);
    jpeg_start_compress(&jpeg, TRUE);
    for (int y = 0; y < height; y++)
        jpeg_write_scanlines(&jpeg, &(JSAMPROW){(JSAMPROW)bytes + (size_t)3 * width * y}, 1);
    jpeg_finish_compress(&jpeg);
    jpeg_destroy_compress(&jpeg);
    exchange->media_type = "image/jpeg";
    text_append_bytes(&exchange->content, file, size);
    free(file);
    return true;
}

bool exchange_send_png(Exchange *exchange, const uint8_t *bytes, int width, int height,
                       int channels) {
    static const ImageChannel rgba[] = {
        {"R", SAMPLE_U8}, {"G", SAMPLE_U8}, {"B", SAMPLE_U8}, {"A", SAMPLE_U8}};
    size_t count = (size_t)width * height * channels;
    float *pixels = NEW(float, count);
    for (size_t i = 0; i < count; i++)
        pixels[i] = (float)bytes[i] / 255;
    exchange->media_type = "image/png";
    bool done = image_encode(&(ImageToWrite){width, height, channels, rgba, pixels}, "view.png",
                             &exchange->content, exchange->report);
    free(pixels);
    return done;
}
