using System.Globalization;
using System.Text;
using NetSurv.IO;
using NetSurv.Population;
using NetSurv.Results;
using NetSurv.Simulation;
using NetSurv.Tests.Support;
using static NetSurv.Tests.IO.Files;

namespace NetSurv.Tests.IO;

/// <summary>How a cohort and its life table are saved, and where the program runs, change no digit of a result.</summary>
public sealed class SameFitTests : IDisposable
{
    // Capital I is the letter that Turkish folds differently.
    private const string Options =
        "--origin ADMITTED --exit EXIT --event dead --age age --covariates 'glucose + sex + factor(DIABETES)' --df 2";

    private static readonly ResultDocument Patients = FirstPatients();
    private static readonly ResultDocument Rates = new PopulationListing(PopulationTable.UnitedStates, ["year=1993:2006"]).ToDocument();

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("stata")]
    [InlineData("parquet")]
    [InlineData("excel")]
    [InlineData("gzip")]
    [InlineData("german")]
    [InlineData("unicode text")]
    public void EveryWayOfSavingGivesTheSameFit(string way) => Assert.Equal(Fit("csv"), Fit(way));

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    [InlineData("sv-SE")]
    public void TheLocaleChangesNothing(string locale)
    {
        string[] commands =
        [
            "describe ~/cohort", "describe ~/cohort --format json", "population show ~/table --at SEX=FEMALE,age=70.5,year=2000",
            $"fit flexible ~/cohort --population ~/table {Options} --save ~/model.json",
            "predict ~/model.json survival --times 0.5,1 --at glucose=7.5,sex=male,DIABETES=1",
            "lifetable ~/cohort --origin admitted --exit exit --event dead --population us --age age --breaks 0:1:0.5 --by DIABETES",
            "describe ~/cohort --missing 1 --text ID --format csv",
        ];
        string[] Outputs(CultureInfo culture)
        {
            var before = CultureInfo.CurrentCulture;
            CultureInfo.CurrentCulture = culture;
            try
            {
                return [Fit("stata"), Fit("excel"), Fit("german"), .. commands.Select(Succeed)];
            }
            finally
            {
                CultureInfo.CurrentCulture = before;
            }
        }

        var culture = CultureInfo.GetCultures(CultureTypes.SpecificCultures).FirstOrDefault(known => known.Name == locale);
        Assert.SkipWhen(culture is null, "This machine has no locale data (libicu).");
        Assert.Equal(",", culture.NumberFormat.NumberDecimalSeparator);
        Assert.Equal(Outputs(CultureInfo.InvariantCulture), Outputs(culture));
    }

    [Fact]
    public void ReadingOptionsNeedAFile()
    {
        Fit("csv");
        Succeed($"fit flexible ~/cohort --population us {Options} --save ~/model.json");
        scratch.Refuses("predict ~/model.json survival --zeros --sheet 2", "--sheet has no effect");
    }

    [Fact]
    public void APatientIdIsRefusedAsAFactor()
    {
        Fit("csv");
        scratch.Refuses("fit flexible ~/cohort --origin admitted --exit exit --event dead --covariates 'factor(id)'", "id", "500");
    }

    private static ResultDocument FirstPatients()
    {
        var table = DemoCohort.Simulate();
        return new(new(
            [.. table.Columns.Select(column => new ResultColumn(column.Name))],
            [.. Enumerable.Range(0, 600).Select(row => table.Columns.Select(column => column[7 * row]).ToArray())]));
    }

    private static byte[] Saved(ResultDocument document, string way)
    {
        object[][] rows = [[.. document.Table.Columns.Select(column => column.Name)], .. document.Table.Rows];
        string Joined(char delimiter, string dates, char mark) => string.Concat(rows.Select(row => string.Join(delimiter, row.Select(cell =>
            cell is DateOnly date
                ? date.ToString(dates, CultureInfo.InvariantCulture)
                : CellText.Exact(cell).Replace('.', mark))) + "\r\n"));

        return way switch
        {
            "stata" => Written(document, ResultFormat.Stata),
            "parquet" => Written(document, ResultFormat.Parquet),
            "excel" => Workbook(("Data", [["Export"], [], .. rows])),
            "gzip" => Gzip(Written(document, ResultFormat.Csv)),
            "german" => Encoding.Latin1.GetBytes("Übersicht\r\n\r\n" + Joined(';', "dd.MM.yyyy", ',')),
            "unicode text" => [0xFF, 0xFE, .. Encoding.Unicode.GetBytes(Joined('\t', "M/d/yyyy", '.'))],
            _ => Written(document, ResultFormat.Csv),
        };
    }

    private string Fit(string way)
    {
        File.WriteAllBytes(scratch.PathOf("cohort"), Saved(Patients, way));
        File.WriteAllBytes(scratch.PathOf("table"), Saved(Rates, way));
        return scratch.Json($"fit flexible ~/cohort --population ~/table {Options}").GetProperty("coefficients").GetRawText();
    }

    private string Succeed(string command)
    {
        var outcome = scratch.Run(command);
        Assert.True(outcome.ExitCode == 0, outcome.Messages);
        return outcome.Output + outcome.Messages;
    }
}
