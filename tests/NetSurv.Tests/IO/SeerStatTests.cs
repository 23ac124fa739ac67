using NetSurv.Expressions;
using NetSurv.IO;
using NetSurv.Tests.Support;
using static NetSurv.Tests.IO.Files;

namespace NetSurv.Tests.IO;

public class SeerStatTests
{
    private const string Labelled = "\"66 years\",\"0027\",\"Dead\",\"Unknown\",\"012\"\r\n" +
        "\"85+ years\",\"Unknown\",\"Alive\",\"Local\",\"989+ mm\"\r\n\"Unknown\",\"0000\",\"Dead\",\"Blank(s)\",\"Blank(s)\"\r\n";

    internal static string Dictionary(string format, string delimiter, bool hasNames) => $"""
        [System]
        Output filename=C:\Exports\cases.txt

        [Export Options]
        Variable format={format}
        Field delimiter={delimiter}
        Variable names included={(hasNames ? "true" : "false")}

        [Variables]
        Var1Name=Age recode
        Var2Name=Survival months
        Var3Name=Vital status
        Var4Name=Stage
        Var5Name=Size

        [Format=Age recode]
        14=65-69 years
        18="85+ years"
        29=Unknown

        [Format=Survival months]
        9999=Unknown

        [Format=Stage]
        1=Local
        9=Unknown
        14=Blank(s)
        """.ReplaceLineEndings("\r\n");

    [Theory]
    [InlineData("cases.dic", true)]
    [InlineData("cases.dic", false)]
    [InlineData("cases.txt", false)]
    public void UnknownIsMissingAmongNumbersAndBlanksAreMissingEverywhere(string named, bool hasNames)
    {
        using var scratch = new Scratch();
        scratch.Write("cases.dic", Dictionary("quotedlabels", "comma", hasNames));
        scratch.Write("cases.txt", (hasNames ? "a,b,c,d,e\r\n" : "") + Labelled);
        var table = DataFile.Read(scratch.PathOf(named));
        Assert.Equal(
            ["Age recode Text: 66 years 85+ years Unknown", "Survival months Number: 27 missing 0", "Vital status Text: Dead Alive Dead",
                "Stage Text: Unknown Local missing", "Size Text: 012 989+ mm missing"],
            Dump(table));
        Assert.Equal([66, 85, double.NaN], Expression.Parse("number(`Age recode`)", "test").Numbers(table));
        Assert.EndsWith($"cases.txt, ⟦line:{(hasNames ? 3 : 2)}⟧", table.Locate(1));
    }

    [Fact]
    public void CodesKeepTheirLabelsAndTheCodeForUnknownMonthsIsNoTime()
    {
        using var scratch = new Scratch();
        string dictionary = scratch.Write("renamed.dic", Dictionary("numeric", "tab", false));
        File.WriteAllBytes(scratch.PathOf("renamed.txt.gz"), Gzip(Utf8("14\t27\t0\t9\t12\n18\t9999\t1\t1\t.\n29\t0\t0\t14\t~\n")));
        var table = DataFile.Read(dictionary);
        Assert.Equal(
            ["Age recode Number: 14 18 missing", "Survival months Number: 27 missing 0", "Vital status Number: 0 1 0",
                "Stage Number: 9 1 missing", "Size Number: 12 missing missing"],
            Dump(table));
        Assert.Equal([65, 85, double.NaN], Expression.Parse("number(`Age recode`)", "test").Numbers(table));
        Assert.Contains("18 stands for 85+ years", Assert.Single(table.Notes).Text);
    }

    [Fact]
    public void BothFilesAreNeededAndNeitherIsOverwritten()
    {
        using var scratch = new Scratch();
        scratch.Write("cases.dic", Dictionary("quotedlabels", "comma", false));
        scratch.Refuses("describe ~/cases.dic", "its export cases.txt is not in the same folder");
        scratch.Write("cases.txt", Labelled + "1,2\n");
        scratch.Refuses("describe ~/cases.dic", "cases.txt, line 4 has 2 values");
        scratch.Refuses("describe ~/cases.dic --out ~/cases.txt", "would overwrite the input");
    }

    [Fact]
    public void ACaseListingGivesTheSameFitAsAPlainFile()
    {
        using var scratch = new Scratch();
        var random = new Random(1);
        (int Age, int Months, bool Dead)[] cases =
            [.. Enumerable.Range(0, 200).Select(_ => (random.Next(60, 86), random.Next(60), random.Next(2) == 0))];
        scratch.Write("cases.dic", Dictionary("quotedlabels", "comma", false));
        scratch.Write("cases.txt", "70 years,Unknown,Dead,Local,1\n" + string.Concat(cases.Select(
            one => $"{one.Age}{(one.Age == 85 ? "+" : "")} years,{one.Months:0000},{(one.Dead ? "Dead" : "Alive")},Local,1\n")));
        scratch.Write("plain.csv", "age,months,dead\n" + string.Concat(cases.Select(one => $"{one.Age},{one.Months},{one.Dead}\n")));
        double LogLikelihood(string data) => scratch.Json(
            $"fit flexible {data} --rounded month --age age --year 2000 --let 'sex=1' --population us --df 2")
            .GetProperty("logLikelihood").GetDouble();

        Assert.Equal(
            LogLikelihood("~/plain.csv --time months/12 --event dead"),
            LogLikelihood("~/cases.dic --time '`Survival months` / 12' --event '`Vital status` == \"Dead\"' " +
                "--let 'age=number(`Age recode`)'"));
    }

    [Theory]
    [InlineData("66 years", 66)]
    [InlineData("65-69 years", 65)]
    [InlineData("-1.5 cm", -1.5)]
    [InlineData("1,5 cm", 1.5)]
    [InlineData("1,200 g", 1200)]
    [InlineData("<1 year", double.NaN)]
    [InlineData("Stage 2", double.NaN)]
    public void NumberIsWhatATextStartsWith(string text, double number) => Assert.Equal(number, NetSurv.Data.LeadingNumber.In(text));
}
