#include "sim/land/gdal_setup.h"

#include "base/file.h"
#include "sim/land/text_grid.h"

#include <cpl_conv.h>
#include <cpl_http.h>
#include <cpl_string.h>
#include <ctype.h>
#include <errno.h>
#include <pthread.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

// None of these follows a name in its file to another dataset, as VRT does.
static const char *const drivers[] = {"GTiff",
                                      "COG",
                                      "MEM",
                                      "PNG",
                                      "JPEG",
                                      "BMP",
                                      "GIF",
                                      "PNM",
                                      "WEBP",
                                      "JP2OpenJPEG",
                                      "AAIGrid",
                                      "GRASSASCIIGrid",
                                      "AIG",
                                      "SRTMHGT",
                                      "USGSDEM",
                                      "DTED",
                                      "HFA",
                                      "EHdr",
                                      "ENVI",
                                      "XYZ",
                                      "GSAG",
                                      "GSBG",
                                      "GS7BG",
                                      "SAGA",
                                      "RST",
                                      "BT",
                                      "Terragen",
                                      "Leveller",
                                      "HF2",
                                      "ZMap",
                                      "PCRaster",
                                      "netCDF",
                                      "GPKG",
                                      "Memory",
                                      "ESRI Shapefile",
                                      "GeoJSON",
                                      "GeoJSONSeq",
                                      "FlatGeobuf",
                                      "KML",
                                      "GPX",
                                      "DXF",
                                      "MapInfo File",
                                      "OpenFileGDB"};

static CPLHTTPResult *refuse_fetch(const char *url, CSLConstList options, GDALProgressFunc progress,
                                   void *progress_user, CPLHTTPFetchWriteFunc write,
                                   void *write_user, void *user) {
    (void)url, (void)options, (void)progress, (void)progress_user;
    (void)write, (void)write_user, (void)user;
    CPLHTTPResult *result = CPLCalloc(1, sizeof *result);
    result->nStatus = 1;
    result->pszErrBuf = CPLStrdup("weald opens no network connection");
    return result;
}

static void *refuse_open(void *user, const char *name, const char *access) {
    (void)user, (void)name, (void)access;
    errno = EACCES;
    return NULL;
}

// Defined only under LeakSanitizer.
void pause_leak_check(void) __asm__("__lsan_disable") __attribute__((weak));
void resume_leak_check(void) __asm__("__lsan_enable") __attribute__((weak));

// A name inside a file could still reach one of GDAL's remote file systems, so replace them.
static void replace_remote_file_systems(void) {
    static const char *const local[] = {"/vsimem/", "/vsizip/",     "/vsigzip/",
                                        "/vsitar/", "/vsisubfile/", "/vsisparse/"};
    // GDAL keeps the pointers to the prefixes.
    static char **prefixes;
    // It makes its file systems now, and offers no way to free those that are replaced.
    if (pause_leak_check)
        pause_leak_check();
    prefixes = CSLAddString(VSIGetFileSystemsPrefixes(), "/vsicurl?");
    if (resume_leak_check)
        resume_leak_check();
    VSIFilesystemPluginCallbacksStruct *nothing = VSIAllocFilesystemPluginCallbacksStruct();
    nothing->open = refuse_open;
    for (char **prefix = prefixes; *prefix; prefix++)
        if (!text_is_among(*prefix, local, COUNT_OF(local)))
            VSIInstallPluginHandler(*prefix, nothing);
    VSIFreeFilesystemPluginCallbacksStruct(nothing);
}

static void set_up(void) {
    CPLSetErrorHandler(CPLQuietErrorHandler);
    CPLSetConfigOption("GDAL_DRIVER_PATH", "disable");
    CPLSetConfigOption("GDAL_PYTHON_DRIVER_PATH", "disable");
    CPLSetConfigOption("GDAL_ERROR_ON_LIBJPEG_WARNING", "TRUE");
    // Otherwise the type is guessed from the first values.
    CPLSetConfigOption("AAIGRID_DATATYPE", "Float64");
    CPLSetConfigOption("GTIFF_REPORT_COMPD_CS", "YES");
    CPLHTTPSetFetchCallback(refuse_fetch, NULL);
    OSRSetPROJEnableNetwork(0);
    replace_remote_file_systems();
    GDALAllRegister();
    for (int i = GDALGetDriverCount() - 1; i >= 0; i--) {
        GDALDriverH driver = GDALGetDriver(i);
        if (!text_is_among(GDALGetDriverShortName(driver), drivers, COUNT_OF(drivers))) {
            GDALDeregisterDriver(driver);
            GDALDestroyDriver(driver);
        }
    }
    // Rasters are read once, in strips. The default is a twentieth of the machine's memory.
    GDALSetCacheMax64(96 << 20);
}

void gdal_setup(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, set_up);
}

const char *gdal_complaint(const char *otherwise) {
    const char *message = CPLGetLastErrorMsg();
    return *message ? message : otherwise;
}

// Not through GDALGetFileList, which opens whatever a file names as its overviews.
static void note_sidecars(const char *path, Report *report) {
    static const char *const endings[] = {".aux.xml", ".msk",  ".prj", ".hdr",  ".sgrd", ".rdc",
                                          ".ref",     ".dbf",  ".shx", ".cpg",  ".dat",  ".map",
                                          ".mid",     ".wld",  ".tfw", ".tifw", ".pgw",  ".pngw",
                                          ".jgw",     ".jpgw", ".j2w", ".bpw",  ".gfw",  ".blw"};
    const char *dot = strrchr(path_name(path), '.');
    int lengths[] = {(int)strlen(path), dot ? (int)(dot - path) : (int)strlen(path)};
    for (size_t i = 0; i < 2 * COUNT_OF(endings); i++) {
        char *sidecar = text_format("%.*s%s", lengths[i % 2], path, endings[i / 2]);
        if (access(sidecar, F_OK) != 0)
            for (char *at = sidecar + lengths[i % 2]; *at; at++)
                *at = (char)toupper((unsigned char)*at);
        if (access(sidecar, F_OK) == 0)
            report_note_input(report, sidecar);
        free(sidecar);
    }
}

static void refuse_unopened(const GeoSource *source, unsigned kinds, Report *report) {
    const char *path = source->path, *complaint = gdal_complaint("not recognized");
    struct stat status;
    if (stat(path, &status) == 0 && S_ISREG(status.st_mode) && status.st_size == 0)
        report_bad_input(report, source->place, "%s is empty; get a whole copy", path);
    else if (path_has_extension(path, ".zip") || path_has_extension(path, ".gz"))
        report_bad_input(report, source->place,
                         "%s is an archive; unpack it, and name the file inside", path);
    else if (strstr(complaint, "not recognized"))
        report_bad_input(report, source->place,
                         "%s is not a %s that weald reads (virtual ones, such as VRT, are "
                         "refused); convert it to %s",
                         path, kinds & GDAL_OF_VECTOR ? "raster or vector file" : "raster",
                         kinds & GDAL_OF_VECTOR ? "GeoTIFF or GeoPackage" : "GeoTIFF");
    else
        report_bad_input(report, source->place, "cannot read %s: %s; check that it is whole", path,
                         complaint);
}

GDALDatasetH gdal_open(const GeoSource *source, unsigned kinds, Report *report) {
    const char *path = source->path;
    if (!file_check_input(path, source->place, report))
        return NULL;
    gdal_setup();
    note_sidecars(path, report);
    // With a folder in front, no name can pass for a driver's connection string.
    char *plain = text_format("%s%s", path[0] == '/' ? "" : "./", path);
    CPLErrorReset();
    GDALDatasetH dataset =
        GDALOpenEx(plain, kinds | GDAL_OF_READONLY | GDAL_OF_VERBOSE_ERROR, NULL, NULL, NULL);
    free(plain);
    bool is_sound = text_grid_vet(&dataset, source, report);
    if (dataset && is_sound)
        return dataset;
    if (dataset)
        GDALClose(dataset);
    if (is_sound)
        refuse_unopened(source, kinds, report);
    return NULL;
}

const char *gdal_format(GDALDatasetH dataset) {
    return GDALGetDriverShortName(GDALGetDatasetDriver(dataset));
}

static OGRSpatialReferenceH east_first(OGRSpatialReferenceH crs) {
    OSRSetAxisMappingStrategy(crs, OAMS_TRADITIONAL_GIS_ORDER);
    return crs;
}

OGRSpatialReferenceH gdal_crs_from_wkt(const char *wkt) {
    gdal_setup();
    OGRSpatialReferenceH crs = *wkt ? OSRNewSpatialReference(wkt) : NULL;
    return crs ? east_first(crs) : NULL;
}

// OSRSetFromUserInput would also take a URL or a file's name, so it gets only codes.
static OGRSpatialReferenceH crs_from_text(const char *text) {
    if (strchr(text, '['))
        return gdal_crs_from_wkt(text);
    OGRSpatialReferenceH crs = OSRNewSpatialReference(NULL);
    bool is_code = (strncasecmp(text, "EPSG:", 5) == 0 || strncasecmp(text, "ESRI:", 5) == 0) &&
                   !text[5 + strspn(text + 5, "0123456789+")];
    if (is_code ? OSRSetFromUserInput(crs, text) == OGRERR_NONE
                : text[0] == '+' && OSRImportFromProj4(crs, text) == OGRERR_NONE)
        return east_first(crs);
    OSRRelease(crs);
    return NULL;
}

bool gdal_source_crs(const GeoSource *source, OGRSpatialReferenceH in_file,
                     OGRSpatialReferenceH *crs, Report *report) {
    *crs = NULL;
    if (!source->crs) {
        if (in_file && (OSRIsGeographic(in_file) || OSRIsProjected(in_file)))
            *crs = east_first(OSRClone(in_file));
        return true;
    }
    if (text_equal(source->crs, "local"))
        return true;
    *crs = crs_from_text(source->crs);
    if (*crs && (OSRIsGeographic(*crs) || OSRIsProjected(*crs)))
        return true;
    if (*crs)
        OSRRelease(*crs);
    *crs = NULL;
    return report_bad_input(report, source->place,
                            "crs=\"%.80s\" is no map coordinate system; give a code like "
                            "EPSG:32612, WKT, a PROJ string, or local",
                            source->crs);
}
