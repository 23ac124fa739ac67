using System.Text;
using NetSurv.Tests.Support;
using static NetSurv.Tests.IO.Files;

namespace NetSurv.Tests.IO;

public class RFileTests
{
    private static readonly RSample R = new();

    /// <summary>1 January 2000 and 2001.</summary>
    private static readonly byte[] NewYears = R.Reals([10_957, 11_323], ("class", R.Texts("Date")));

    [Theory]
    [InlineData(true, 2)]
    [InlineData(true, 3)]
    [InlineData(false, 3)]
    public void ADataFrameIsReadInEachVersionAndByteOrder(bool bigEndian, int version)
    {
        var sample = new RSample(bigEndian, version);
        var table = Read(sample.File(sample.Patients()));
        Assert.Equal(RSample.Content, Dump(table));
        Assert.Equal(["low", "high"], table["stage"].Texts);
        Assert.Equal("Age at diagnosis", table["age"].Label);
        Assert.Equal("Female", table["sex"].Display(2));
    }

    [Fact]
    public void AnUnreadableColumnStopsTheFileOnlyIfItIsUsed()
    {
        byte[] file = R.File(R.Patients());
        Assert.Contains(Read(file).Notes, note => note.Text.Contains("visits") && note.Text.Contains("skipped"));
        Assert.Equal([RSample.Content[1]], Dump(Read(file, new() { Columns = ["age"] })));
        Refused(() => Read(file, new() { Columns = ["visits"] }), "Column visits");
    }

    [Fact]
    public void MidnightInAnotherZoneKeepsItsDate()
    {
        Assert.SkipUnless(TimeZoneInfo.TryFindSystemTimeZoneById("Europe/Oslo", out _), "Time zones are not installed.");
        double[] midnights = [10_957 * 86_400.0 - 3600, (10_957 + 182) * 86_400.0 - 7200];
        byte[] file = R.File(R.Frame(2, ("seen", R.Reals(midnights, ("class", R.Texts("POSIXct")), ("tzone", R.Texts("Europe/Oslo"))))));
        Assert.Equal(["seen Date: 2000-01-01 2000-07-01"], Dump(Read(file)));
    }

    [Fact]
    public void UnmarkedTextIsInTheWritersEncoding()
    {
        byte[] frame = R.Frame(1, ("town", R.UnmarkedText("Łódź", CodePagesEncodingProvider.Instance.GetEncoding(1250))));
        Assert.Equal(["town Text: Łódź"], Dump(Read(R.File(frame, "CP1250"))));
        Assert.Equal(["town Text: Łódź"], Dump(Read(new RSample(version: 2).File(frame), new() { Encoding = "windows-1250" })));
    }

    [Fact]
    public void AWorkspaceGivesItsOnlyDataFrameOrTheOneNamed()
    {
        byte[] rates = R.RateTable([0, 365.25], NewYears);
        byte[] both = R.Workspace(("f", R.Function()), ("rates", rates), ("patients", R.Patients()));
        Assert.Equal(RSample.Content, Dump(Read(both)));
        Assert.Equal(["sex"], LifeTable(both).Keys);

        byte[] two = R.Workspace(("first", R.Patients()), ("second", R.Frame(1, ("x", R.Reals([7])))));
        Refused(() => Read(two), "--sheet: first, second");
        Assert.Equal(["x Number: 7"], Dump(Read(two, new() { Sheet = "second" })));
        Refused(() => Read(R.Workspace(("f", R.Function()))), "without a data frame");
    }

    [Theory]
    [InlineData(365.25, "Date", 10_957)]
    [InlineData(365.241, "date", 14_610)]
    public void ARateTableIsReadInItsOwnUnits(double year, string dateClass, int start2000)
    {
        byte[] newYears = R.Integers([start2000, start2000 + 366], ("class", R.Texts(dateClass)));
        var men = LifeTable(R.File(R.RateTable([0, year, 5 * year], newYears))).Strata.Single(stratum => stratum.Values is ["male"]);
        Assert.Equal([2000, 2001], men.Years);
        Assert.Equal([0, 1, 5], men.Ages);
        Assert.All(men.Rates, (rate, cell) => Assert.Equal((cell + 1) * 1e-6 * year, rate, 14));
    }

    [Fact]
    public void PartsOfTheFirstYearAreAveragedAndOtherFractionsRefused()
    {
        var men = LifeTable(R.File(R.RateTable([0, 365.25 / 4, 365.25], NewYears))).Strata.Single(stratum => stratum.Values is ["male"]);
        Assert.Equal([0, 1], men.Ages);
        Assert.Equal((0.25 * 1 + 0.75 * 2) * 365.25e-6, men.Rates[0], 14);
        Refused(() => LifeTable(R.File(R.RateTable([0, 550, 730.5], NewYears))), "cut point 550");
    }

    [Fact]
    public void AFileCutAnywhereIsRefused()
    {
        byte[] file = R.File(R.Patients());
        for (int length = 6; length < file.Length; length += 5)
            Refused(() => Read(file[..length]), "R data");
    }

    [Fact]
    public void SizesAreNotBelievedAndNestingHasALimit()
    {
        Refused(() => Read(R.File(R.Frame(2_000_000_000, ("id", R.Alternative("compact_intseq", R.Reals([2e9, 1, 1])))))), "limit");
        byte[] deep = Enumerable.Range(0, 2000).Aggregate(R.Reals([1]), (inner, _) => R.List([inner]));
        Refused(() => Read(R.File(deep)), "nesting");
        Refused(() => Read("A\n3\n262658\n197888\n5\nUTF-8\n"), "ascii = TRUE");
    }

    [Fact]
    public void TheCommandLineReadsACompressedFile()
    {
        using var scratch = new Scratch();
        File.WriteAllBytes(scratch.PathOf("a.rds"), Gzip(R.File(R.Patients())));
        Assert.Equal(3, scratch.Json("describe ~/a.rds").GetProperty("observations").GetInt32());
    }
}
