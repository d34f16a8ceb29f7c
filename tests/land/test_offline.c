// No file makes GDAL or librsvg open a connection. Every address here is the test's own listener.
#include "tests/land/land_support.h"

#include <arpa/inet.h>
#include <cpl_conv.h>
#include <cpl_http.h>
#include <cpl_string.h>
#include <sys/socket.h>
#include <unistd.h>

static int listener;
static char url[64];

static int listen_on_loopback(void **state) {
    (void)state;
    struct sockaddr_in address = {AF_INET, 0, {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    listener = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK, 0);
    if (bind(listener, (struct sockaddr *)&address, size) != 0 || listen(listener, 16) != 0 ||
        getsockname(listener, (struct sockaddr *)&address, &size) != 0)
        return -1;
    (void)snprintf(url, sizeof url, "http://127.0.0.1:%d/data", ntohs(address.sin_port));
    // Should a guard fail, the request must come here and not to a proxy, and must not hang.
    setenv("no_proxy", "*", true);
    CPLSetConfigOption("GDAL_HTTP_TIMEOUT", "1");
    write_level_dem();
    return 0;
}

static int stop_listening(void **state) {
    close(listener);
    return close_land(state);
}

static void assert_no_connection(void) {
    assert_int_equal(accept(listener, NULL, NULL), -1);
}

static void addresses_and_virtual_paths_are_refused(void **state) {
    (void)state;
    assert_refused(open_land("<terrain>%s.tif</terrain>", url), "URL");
    assert_refused(open_land("<terrain>/vsicurl/%s.tif</terrain>", url), "virtual");
    assert_refused(open_land("<terrain crs='%s'>dem.tif</terrain>", url), "coordinate system");
    scratch_write("virtual.tif",
                  "<VRTDataset rasterXSize='4' rasterYSize='4'><VRTRasterBand dataType='Float32' "
                  "band='1'><SimpleSource>"
                  "<SourceFilename>/vsicurl/%s.tif</SourceFilename></SimpleSource></"
                  "VRTRasterBand></VRTDataset>",
                  url);
    assert_refused(open_land("<terrain>virtual.tif</terrain>"), "VRT");
    scratch_write("service.xml",
                  "<GDAL_WMTS><GetCapabilitiesUrl>%s</GetCapabilitiesUrl></GDAL_WMTS>", url);
    assert_refused(open_land("<terrain>service.xml</terrain>"), "convert it");
    assert_no_connection();
}

static void links_inside_files_are_not_followed(void **state) {
    (void)state;
    scratch_write("dem.tif.aux.xml",
                  "<PAMDataset><Metadata domain='OVERVIEWS'><MDI "
                  "key='OVERVIEW_FILE'>/vsicurl/%s.tif</MDI></Metadata></PAMDataset>",
                  url);
    scratch_write("linked.geojson",
                  "{\"type\":\"FeatureCollection\",\"crs\":{\"type\":\"link\",\"properties\":{"
                  "\"href\":\"%s\"}},\"features\":[{\"type\":\"Feature\","
                  "\"geometry\":{\"type\":\"Point\",\"coordinates\":[500030,5500040]}}]}",
                  url);
    scratch_write("linked.svg",
                  "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 4 4'><image href='%s.png' "
                  "width='4' height='4'/><rect width='1' height='1'/></svg>",
                  url);
    open_land(
        "<terrain coarsen='5'>dem.tif</terrain><datafield name='Point' "
        "as='distance'>linked.geojson</datafield><datafield name='Drawn'>linked.svg</datafield>");
    assert_near(value_of("Point", 0, 0), 50, 1e-4);
    assert_near(value_of("Drawn", 10, 890), 1, 0);
    assert_no_connection();
}

static void gdal_itself_has_no_way_out(void **state) {
    (void)state;
    const char *prefixes[] = {"/vsicurl/", "/vsicurl_streaming/",
                              "/vsicurl?url=", "/vsizip//vsicurl/"};
    for (size_t i = 0; i < COUNT_OF(prefixes); i++) {
        VSIStatBufL status;
        const char *path = CPLSPrintf("%s%s.zip/dem.tif", prefixes[i], url);
        assert_null(VSIFOpenL(path, "rb"));
        assert_int_not_equal(VSIStatL(path, &status), 0);
    }
    CPLHTTPResult *result = CPLHTTPFetch(url, NULL);
    assert_int_not_equal(result->nStatus, 0);
    CPLHTTPDestroyResult(result);
    assert_false(OSRGetPROJEnableNetwork());
    assert_no_connection();
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(addresses_and_virtual_paths_are_refused),
        cmocka_unit_test(links_inside_files_are_not_followed),
        cmocka_unit_test(gdal_itself_has_no_way_out),
    };
    return cmocka_run_group_tests(tests, listen_on_loopback, stop_listening);
}
