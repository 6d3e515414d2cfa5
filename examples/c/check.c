/* Validates a scan, converts it to JSON and matches it: check SCAN CATALOG [SCHEMA_FOLDER] */

#include <stdio.h>
#include <stdlib.h>

#include "fdtxml.h"

/* The data is NULL if the file cannot be read, which the library reports as an error. */
static FdtxmlDocument read_file(const char *path) {
    FdtxmlDocument document = {NULL, 0};
    FILE *file = fopen(path, "rb");
    if (file == NULL) {
        perror(path);
        return document;
    }
    long size = fseek(file, 0, SEEK_END) == 0 ? ftell(file) : -1;
    uint8_t *data = size < 0 ? NULL : malloc((size_t)size + 1);
    if (data != NULL) {
        rewind(file);
        document.length = fread(data, 1, (size_t)size, file);
        document.data = data;
    }
    fclose(file);
    return document;
}

static void print_and_free(const char *label, char *text) {
    if (text != NULL) {
        printf("%s: %s\n", label, text);
    }
    fdtxml_free(text);
}

int main(int argc, char **argv) {
    if (argc < 3) {
        fprintf(stderr, "usage: check SCAN CATALOG [SCHEMA_FOLDER]\n");
        return FDTXML_FAILED;
    }
    printf("fdtxml %s\n", fdtxml_version());

    FdtxmlDocument scan = read_file(argv[1]);
    FdtxmlDocument catalog = read_file(argv[2]);
    FdtxmlOptions *options = fdtxml_options_new();
    char *report = NULL;
    char *result = NULL;
    int status = FDTXML_OK;

    if (argc > 3) {
        status = fdtxml_options_add_schemas(options, argv[3], &report);
        print_and_free("schemas", report);
    }
    if (status == FDTXML_OK) {
        status = fdtxml_validate(options, scan.data, scan.length, &report);
        print_and_free("report", report);
    }
    if (status == FDTXML_OK) {
        status = fdtxml_convert(options, scan.data, scan.length, FDTXML_JSON, &result, &report);
        print_and_free("json", result);
        fdtxml_free(report);
    }
    if (status == FDTXML_OK) {
        status = fdtxml_match(options, scan.data, scan.length, &catalog, 1, &result, &report);
        print_and_free("matches", result);
        print_and_free("report", report);
    }

    fdtxml_options_free(options);
    free((void *)scan.data);
    free((void *)catalog.data);
    return status;
}
