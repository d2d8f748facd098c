/* CSV files as people save them, and what is said of those that cannot be read. */
#include "points_csv/digits.h"
#include "points_csv/read_csv.h"
#include "support/harness.h"

#include <stdio.h>

static const char *check_order(const Decimal *row)
{
    return decimal_compare(row[0], row[1]) > 0 ? "low is above high" : NULL;
}

static const CsvForm forms[] = {{.names = {"x", "y"}}, {{"low", "high"}, .check = check_order}};

/* "decimals: value value ...", or the message without the file's name. */
static void check_bytes(Team *team, const char *bytes, size_t size, const char *fields,
                        const char *expected)
{
    const char *path = team_path(team, "in.csv");
    write_whole_file(path, bytes, size);
    CsvRows rows = {0};
    job_begin(team->job, "test");
    if (job_connect(team->job, (Grid){0}))
        csv_read(team->job, path, &(CsvRequest){forms, 2, 2, fields}, &rows);
    char got[STATUS_MESSAGE_SIZE];
    int length = snprintf(got, sizeof got, "%d:", rows.decimals);
    for (size_t i = 0; i < 2 * rows.count; i++)
        length += snprintf(got + length, 32, " %lld", (long long)rows.values[i]);
    free(rows.values);
    bool failed = job_end(team->job) != MATHULL_OK;
    const char *message = mathull_message(team->job);
    if (failed)
        snprintf(got, sizeof got, "%s", message + (strstr(message, path) ? strlen(path) + 2 : 0));
    harness_describe("got '%.100s', not '%.100s'", got, expected);
    CHECK(failed ? strstr(got, expected) == got : !strcmp(got, expected));
}

static void check_cases(Team *team, const char *const (*cases)[2], size_t count)
{
    for (size_t i = 0; i < count; i++)
        check_bytes(team, cases[i][0], strlen(cases[i][0]), NULL, cases[i][1]);
}

static void read_spellings(Team *team)
{
    static const char *const spellings[] = {
        "x,y\n1.5,-2\n30,4\n",
        "x,y\r\n1.5,-2\r\n30,4",
        "x,y\r1.5,-2\r30,4\r",
        "\xef\xbb\xbfx,y\n1.5,-2\n30,4\n\x1a",
        "X;Y\n1,5;-2\n30;4\n",
        "sep=;\nx;y\n1,50;-2,0\n30;4\n",
        "x\ty\n1.5\t-2\n30\t4\n",
        "1.5,-2\n30,4\n",
        "\n1,5;-2;\r\n30;4;\r\n",
        "# made by numpy\n1.5e0 -2\n30 4\n",
        "1,5 -2,0\n30 4\n",
        "sep=;\n1,5;-2\n30;4\n",
        "x|y\n1.5|-2\n30|4\n",
        "# x y\n  1.5e+00\t-2.0E0\n# a remark\n3e1   4 \n",
        "\"x\",\"y\"\n\"1,5\",\"-2\"\n\"30\", \"4\" \n",
        "name,Y (m),\"X [m]\",note\n\"a,\"\"b\"\"\n9,9,9\",-2,1.5,5\" nail\nb,4,30\n",
        "Survey of x and y\n,,\n\nx,y,\n\n 1.5 , -2 ,\n,,\n+30,4.,\n\n",
        "x,y\n1.5\xc2\xa0,\342\210\2222\n0000000000000000000000030,4.000000000000000000000000\n"};
    for (size_t i = 0; i < COUNT_OF(spellings); i++)
        check_bytes(team, spellings[i], strlen(spellings[i]), NULL, "1: 15 -20 300 40");
}

static void read_wide_encodings(Team *team)
{
    static const uint32_t text[] = {0xfeff, 'x', '\t', 'y',  '\t', 0x0a2c, '\r',  '\n',
                                    0x2212, '1', '\t', 0xa0, '2',  '\t',   0x220a};
    for (int variant = 0; variant < 8; variant++) {
        size_t unit = variant & 1 ? 4 : 2;
        size_t flip = variant & 2 ? unit - 1 : 0;
        char bytes[sizeof text];
        size_t size = 0;
        for (size_t i = variant & 4 ? 1 : 0; i < COUNT_OF(text); i++)
            for (size_t byte = 0; byte < unit; byte++)
                bytes[size++] = (char)(text[i] >> 8 * (byte ^ flip));
        check_bytes(team, bytes, size, NULL, "0: -1 2");
    }
}

static void read_exactly(Team *team)
{
    static const char *const cases[][2] = {
        {"x,y\n", "0:"},
        {"x,y\n0.1,0.30\n-0,0e99\n", "1: 1 3 0 0"},
        {"x,y\n999999999999999999,-1e17\n", "0: 999999999999999999 -100000000000000000"},
        {"x,y\n1e-30,25e-31\n", "31: 10 25"},
        {"x,y\n1.234,5\n", "3: 1234 5000"},
        {"x;y\n1,234;5\n", "3: 1234 5000"},
        {"x,y\n1000.5,0.30000000000000004\n", "14: 100050000000000000 30000000000000"},
        {"high,low\n2,-3\n", "0: -3 2"}};
    check_cases(team, cases, COUNT_OF(cases));
}

static void refuse(Team *team)
{
    static const char *const cases[][2] = {
        {"", "is empty"},
        {" \n\n", "is empty"},
        {"1,2,3\n3,4,5\n", "has no header line that names the columns x,y or low,high"},
        {"b,a\n1,2\n", "has no header line"},
        {"1,n/a\n1,2\n", "line 1: y \"n/a\" is not a number"},
        {"1,2\n3,4,5\n", "line 2: has 3 cells, but the first row has 2"},
        {"title\nx,z\n1,2\n", "line 2: no column is named y"},
        {"x,y,X\n1,2,3\n", "line 1: two columns are named x"},
        {"PK\3\4", "is a workbook"},
        {"x,y\r\n1,2\r\n\r\n3,abc\r\n4,def\r\n", "line 4: y \"abc\" is not a number"},
        {"n,x,y\n\"a\nb\",1,2\n\"c\nd\",nan,2\n", "line 5: x \"nan\" is not a number"},
        {"n,x,y\ntotem,1,2\n\"Grand Total\",1,2\n", "line 3: looks like a row of totals"},
        {"x,y\n1,\n", "line 2: y is empty"},
        {"x,y\n1\n", "line 2: y is missing"},
        {"x,y\n1,5,2,5\n", "line 2: has 4 cells, but the header has 2"},
        {"x,y\n1,2\n\"3,4\n5,6\n", "line 3: a quote is never closed"},
        {"x,y\n\"1,234.5\",2\n", "line 2: x \"1,234.5\" is not a number; save the file without"},
        {"x,y\n1,2\n\"1,234\",2\n", "line 3: the comma before three digits may be"},
        {"x;y\n1.234;2,5\n", "line 2: the point before three digits may be"},
        {"x,y\n1e18,0\n", "line 2: a number has more than 18 whole digits"},
        {"x,y\n1,0\n1e-40,0\n", "line 3: 40 decimals are too fine"},
        {"x,y\n1e-40,0\n", "line 2: a number has more than 36 decimals"},
        {"x,y\n1e99999999999,0\n", "line 2: x \"1e99999999999\" has an exponent beyond"},
        {"x,y\n1.2345678901234567891,0\n", "line 2: x \"1.2345678901234567891\" has more than 19"},
        {"low,high\n1,1.0\n-0.5,-0.51\n", "line 3: low is above high"}};
    check_cases(team, cases, COUNT_OF(cases));
}

static void choose_columns(Team *team)
{
    static const char *const cases[][3] = {
        {"x=E,y=N", "x,y,n,e (m)\n1,2,3,4\n", "0: 4 3"},
        {" Y = 1 , x=Rechts_Wert", "Title\nhoch;rechtswert\n1;2\n", "0: 2 1"},
        {"x=e", "y e\n1 2\n", "0: 2 1"},
        {"x=X,y=y", "x,X,y,Y\n1,2,3,4\n", "0: 2 3"},
        {"x=h (ft),y=H (M)", "h (m),h (ft)\n1,2\n", "0: 2 1"},
        {"x=3,y=2", "# 1,1,2\nb,3,4\n", "0: 2 1 4 3"},
        {"x=3,y=2", "Plots of 2024\n\nid;a;b;note\n7;1,5;2\n8;3;4;wet\n", "1: 20 15 40 30"},
        {"high=1,low=2", "2 1\n", "0: 1 2"},
        {"x=1,y=2", "a,b\n1,n/a\n3,4\n", "line 2: y \"n/a\" is not a number"},
        {"x=1,y=9", "1,2\n", "line 1: y is missing"},
        {"x=8,y=9", "1,2\n", "no line has numbers in the fields"},
        {"x=a,y=9", "a,b\n1,2\n", "line 1: no column is number 9"},
        {"x=a,y=c", "a,b\n1,2\n", "line 1: no column is named c"},
        {"x=c,y=d", "1,2\n", "no line has the fields 'x=c,y=d'"},
        {"x=a,y=1", "a,b\n1,2\n", "line 1: column 1 is meant twice"},
        {"x=1,y=01", "1,2\n", "the fields 'x=1,y=01' name one column twice"},
        {"x=0,y=1", "1,2\n", "the fields 'x=0,y=1' must count columns from 1"},
        {"a,b", "1,2\n", "the fields 'a,b' must be pairs"},
        {"x=1,x=2", "1,2\n", "the fields 'x=1,x=2' must be among x,y or low,high"},
        {"x=1,low=2", "1,2\n", "the fields 'x=1,low=2' must be among"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        check_bytes(team, cases[i][1], strlen(cases[i][1]), cases[i][0], cases[i][2]);
}

static void fields_choose_the_columns(void)
{
    for_one_rank(choose_columns);
}

static void files_as_people_save_them(void)
{
    for_one_rank(read_spellings);
    for_one_rank(read_wide_encodings);
}

static void numbers_are_exact(void)
{
    for_one_rank(read_exactly);
}

static void refusals_name_line_and_cause(void)
{
    for_one_rank(refuse);
}

static void quick_and_careful_parsers_agree(void)
{
    uint64_t seed = 1;
    int quick_ones = 0;
    for (int trial = 0; trial < 200000; trial++) {
        char text[48] = {0};
        for (int64_t i = random_between(&seed, 0, 22); i >= 0; i--)
            text[i] = "00001234567899.,-e"[random_between(&seed, 0, 17)];
        Typed typed = digits_read_number(text, ',');
        if (!typed.end)
            continue;
        quick_ones++;
        Decimal careful;
        DecimalVerdict verdict = decimal_parse(text, (size_t)(typed.end - text), &careful);
        harness_describe("%s", text);
        CHECK(verdict == DECIMAL_FINE && !decimal_compare(careful, typed.number) &&
              decimal_decimals(careful) == decimal_decimals(typed.number));
    }
    CHECK(quick_ones > 10000);
}

int main(int argc, char **argv)
{
    static const Test tests[] = {
        TEST(files_as_people_save_them), TEST(numbers_are_exact), TEST(fields_choose_the_columns),
        TEST(refusals_name_line_and_cause), TEST(quick_and_careful_parsers_agree)};
    return harness_run(argc, argv, false, tests, COUNT_OF(tests));
}
