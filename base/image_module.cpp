#include <OpenImageIO/filesystem.h>
#include <OpenImageIO/imageio.h>

#include <cstdlib>
#include <cstring>
#include <stdexcept>

extern "C" {
#include "base/image_module.h"
}

namespace {

OIIO::TypeDesc type_of(SampleType type) {
    const OIIO::TypeDesc types[] = {OIIO::TypeDesc::UINT8, OIIO::TypeDesc::UINT16,
                                    OIIO::TypeDesc::HALF, OIIO::TypeDesc::FLOAT};
    return types[type];
}

template <typename Item> Item *allocate(size_t count) {
    void *items = calloc(count + 1, sizeof(Item));
    if (!items)
        throw std::bad_alloc();
    return static_cast<Item *>(items);
}

char *copy_of(const char *chars, size_t length) {
    return static_cast<char *>(memcpy(allocate<char>(length), chars, length));
}

char *copy_of(const std::string &text) {
    return copy_of(text.data(), text.size());
}

// Neither an exception nor an unread OpenImageIO error may get past here.
template <typename Work> bool guarded(ImageError *error, Work work) {
    static const bool is_set_up = OIIO::attribute("threads", 1) &&
                                  OIIO::attribute("exr_threads", -1) &&
                                  OIIO::attribute("try_all_readers", 0);
    (void)is_set_up;
    try {
        work();
        return true;
    } catch (const std::bad_alloc &) {
        error->is_out_of_memory = true;
    } catch (const std::exception &failure) {
        const char *cause = failure.what();
        snprintf(error->cause, sizeof error->cause, "%.*s", (int)strcspn(cause, "\n"), cause);
    } catch (...) {
        snprintf(error->cause, sizeof error->cause, "the codec gave up");
    }
    (void)OIIO::geterror();
    return false;
}

void read_names_and_tags(const OIIO::ImageSpec &spec, Image *image) {
    image->channel_names = allocate<char *>(spec.nchannels);
    for (int i = 0; i < spec.nchannels; i++)
        image->channel_names[i] = copy_of(std::string(spec.channel_name(i)));
    image->tags = allocate<ImageTag>(spec.extra_attribs.size());
    for (const OIIO::ParamValue &attribute : spec.extra_attribs) {
        if (attribute.type() != OIIO::TypeString)
            continue;
        ImageTag *tag = &image->tags[image->tag_count++];
        tag->name = copy_of(attribute.name().string());
        tag->value = copy_of(attribute.get_ustring().string());
    }
}

void read_image(OIIO::ImageInput &input, size_t file_size, SampleType type, Image *image) {
    const OIIO::ImageSpec spec = input.spec();
    if (spec.deep || spec.depth > 1)
        throw std::runtime_error("it is not a flat picture");
    if (spec.width < 1 || spec.height < 1 || spec.nchannels < 1 || spec.width > IMAGE_MAX_SIDE ||
        spec.height > IMAGE_MAX_SIDE ||
        (double)spec.width * spec.height * spec.nchannels > IMAGE_MAX_SAMPLES ||
        (double)spec.width * spec.height > MOST_PIXELS_A_BYTE * (double)file_size)
        throw std::runtime_error("it claims " + std::to_string(spec.width) + " x " +
                                 std::to_string(spec.height) + " pixels, beyond the limit");
    image->width = spec.width;
    image->height = spec.height;
    image->channels = spec.nchannels;
    image->type = type;
    image->alpha_channel = spec.alpha_channel < spec.nchannels ? spec.alpha_channel : -1;
    image->is_linear = spec.format.is_floating_point();
    read_names_and_tags(spec, image);
    image->pixels = allocate<char>(spec.image_pixels() * spec.nchannels * type_of(type).size());
    if (!input.read_image(0, 0, 0, spec.nchannels, type_of(type), image->pixels) ||
        input.has_error())
        throw std::runtime_error(input.geterror());
}

bool decode(const void *bytes, size_t size, const char *extension, SampleType type, Image *image,
            ImageError *error) {
    return guarded(error, [&] {
        OIIO::Filesystem::IOMemReader source(const_cast<void *>(bytes), size);
        std::string name = std::string("image.") + extension;
        auto input = OIIO::ImageInput::create(extension);
        if (!input || !input->set_ioproxy(&source))
            throw std::runtime_error("this OpenImageIO cannot read its format");
        OIIO::ImageSpec request, found;
        request.attribute("oiio:UnassociatedAlpha", 1);
        if (!input->open(name, found, request))
            throw std::runtime_error(input->geterror());
        read_image(*input, size, type, image);
    });
}

OIIO::ImageSpec spec_of(const ImageToWrite *image, const std::string &extension) {
    OIIO::ImageSpec spec(image->width, image->height, image->channel_count,
                         type_of(image->channels[0].stored_as));
    spec.alpha_channel = -1;
    for (int i = 0; i < image->channel_count; i++) {
        spec.channelnames[i] = image->channels[i].name;
        if (spec.channelnames[i] == "A")
            spec.alpha_channel = i;
    }
    spec.attribute("oiio:UnassociatedAlpha", 1);
    // Left out, it would be stamped with the clock.
    if (extension == "tif")
        spec.attribute("DateTime", "");
    if (extension == "jpg") {
        // Not for TIFF, which OpenImageIO 2.4 then writes unreadable.
        spec.attribute("oiio:ColorSpace", "sRGB");
        spec.attribute("compression", "jpeg:93");
        spec.attribute("jpeg:subsampling", "4:4:4");
    } else {
        spec.attribute("compression", "zip");
    }
    for (size_t i = 0; i < image->tag_count; i++)
        spec.attribute(image->tags[i].name, image->tags[i].value);
    return spec;
}

// Into memory, since OpenImageIO's own file writing can hide a full disk.
bool encode(const ImageToWrite *image, const char *extension, Text *bytes, ImageError *error) {
    return guarded(error, [&] {
        std::vector<unsigned char> encoded;
        OIIO::Filesystem::IOVecOutput sink(encoded);
        auto output = OIIO::ImageOutput::create(extension);
        if (!output || !output->set_ioproxy(&sink))
            throw std::runtime_error("this OpenImageIO cannot write its format");
        if (!output->open(std::string("image.") + extension, spec_of(image, extension)))
            throw std::runtime_error(output->geterror());
        // In strips, so that the converted copy stays small.
        const int strip = 256;
        size_t row_size = (size_t)image->width * image->channel_count;
        for (int row = 0; row < image->height; row += strip)
            if (!output->write_scanlines(row, std::min(row + strip, image->height), 0,
                                         OIIO::TypeDesc::FLOAT, image->pixels + row * row_size))
                throw std::runtime_error(output->geterror());
        if (!output->close())
            throw std::runtime_error(output->geterror());
        bytes->chars = copy_of(reinterpret_cast<const char *>(encoded.data()), encoded.size());
        bytes->length = encoded.size();
        bytes->capacity = encoded.size() + 1;
    });
}

} // namespace

const ImageModule weald_image_module = {decode, encode};
