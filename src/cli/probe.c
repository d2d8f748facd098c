/* mathull probe */
#include "cli/cli.h"

#include <mathull/probe.h>
#include <stdio.h>

static void describe_fit(char *text, size_t size, const char *where, mathull_probe_fit fit)
{
    if (!fit.links)
        snprintf(text, size, "no link %s", where);
    else
        snprintf(text, size, "%s %.2f us + %.4g ns a byte (%.1f MB/s, error %.0f%%)", where,
                 fit.start_up_seconds * 1e6, fit.seconds_per_byte * 1e9,
                 1e-6 / fit.seconds_per_byte, 100 * fit.error);
}

static mathull_code run(Cli *cli)
{
    mathull_probe_options options = {.size = sizeof options,
                                     .largest_bytes = cli_integer(cli, "largest", 16, 1 << 30, 0),
                                     .links = (int)cli_integer(cli, "links", 1, 1024, 0)};
    if (cli_is_wrong(cli))
        return MATHULL_MISUSED;
    mathull_output output = cli_output(cli);
    mathull_probe_summary summary = {.size = sizeof summary};
    mathull_code code = mathull_probe(cli->context, &options, &output, &summary);
    if (code != MATHULL_OK)
        return code;
    char within[128];
    char between[128];
    describe_fit(within, sizeof within, "within a host", summary.within_host);
    describe_fit(between, sizeof between, "between hosts", summary.between_hosts);
    cli_summary(cli, "%s; %s", within, between);
    return MATHULL_OK;
}

static const Option options[] = {
    {"largest", "BYTES", "the longest message (default 1048576)"},
    {"links", "N", "how many links to try within hosts, and between them (default 4)"},
    {0}};

const Command probe_command = {
    .name = "probe",
    .operands = "",
    .summary = "Latency and bandwidth of the topology's links, as CSV or as JSON for --predict.",
    .examples = "mpirun -np 16 mathull probe --topology mesh\n"
                "mpirun -np 16 mathull probe -o links.json\n"
                "mpirun -np 16 mathull scene.tif --predict links.json --report run.json\n",
    .options = options,
    .writes_output = true,
    .run = run};
