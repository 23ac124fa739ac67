using NetSurv.IO;
using NetSurv.Population;
using NetSurv.Tests.Support;
using static NetSurv.Tests.IO.Files;

namespace NetSurv.Tests.IO;

/// <summary>The same made-up table, laid out as statistics offices lay out theirs.</summary>
public partial class LifeTableFileTests
{
    private static readonly string[] EurostatAges = ["Y_LT1", "Y1-4", "Y_GE5"];

    private static string Comma(string text) => text.Replace('.', ',');

    private static string Rows(int sexes, int years, int ages, Func<int, int, int, FormattableString> line) =>
        Lines("", sexes, years, ages, line)[1..];

    private static double Survivors(int s, int y, int a) => Enumerable.Range(0, a).Aggregate(1e5, (left, b) => left * (1 - Death(s, y, b)));

    public static TheoryData<string, string> PublishersLayouts => new()
    {
        // Destatis: rows of sexes, functions and units; a flag beside each figure; the period as a subtitle; footnotes.
        {
            "Tabelle: 12621-0001\nSterbetafel: Deutschland, Jahre,;;;;\n;Geschlecht;;;;;;;\n;männlich;;;;weiblich;;;\n" +
            ";Sterbewahrscheinlichkeit [q(x)];;Überlebende [l(x)];;Sterbewahrscheinlichkeit [q(x)];;Überlebende [l(x)];\n" +
            ";Ziffer;Ziffer;Anzahl;Anzahl;Ziffer;Ziffer;Anzahl;Anzahl\n" + string.Concat(Years.Select((year, y) => Comma(Lines(
                $"{year - 1}/0{y + 1};;;;;;;;", 1, 1, 3,
                (_, _, a) => $"{AgeLabels[a]} Jahre;{Death(0, y, a)};{"ep"[y]};99;e;{Death(1, y, a)};e;98;e")))) +
            "__________\n\"q(x) = Sterbewahrscheinlichkeit\nvom Alter x bis x+1\"\n© Amt, 2025\n",
            null
        },

        // WHO: stacked indicators under rows of years and sexes.
        {
            ",,2001,2001,2001,2000,2000,2000\nIndicator,Age Group,Both sexes,Male,Female,Both sexes,Male,Female\n" +
            Rows(1, 1, 3, (_, _, a) => $"lx - number of people left alive at age x,{AgeLabels[a]} years,9,9,9,9,9,9") +
            Rows(1, 1, 3, (_, _, a) =>
                $"nMx - death rate,{AgeLabels[a]} years,0.5,{Rate(0, 1, a)},{Rate(1, 1, a)},0.5,{Rate(0, 0, a)},{Rate(1, 0, a)}"),
            null
        },

        // Eurostat's TSV: keys in one cell, flags after figures, and a year without any.
        {
            "freq,indic_de,sex,age,geo\\TIME_PERIOD\t1999 \t2000 \t2001 \n" +
            Rows(2, 1, 3, (s, _, a) => $"A,LIFEXP,{"MF"[s]},{EurostatAges[a]},OZ\t: \t70.1 \t70.2 ep") +
            Rows(2, 1, 3, (s, _, a) => $"A,PROBDEATH,{"MF"[s]},{EurostatAges[a]},OZ\t: \t{Death(s, 0, a)} b\t{Death(s, 1, a)} "),
            null
        },

        // Eurostat's SDMX-CSV, with labels.
        {
            Lines("DATAFLOW,LAST UPDATE,indic_de,sex,age,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG", 2, 2, 3, (s, y, a) =>
                $"D,14/03/24 23:00:00,MX:Death rate,{"MF"[s]}:{Sexes[s]}s,{EurostatAges[a]}:a,OZ,{Years[y]},{Rate(s, y, a)},{" p"[y]}"),
            null
        },

        // The Human Life-table Database, with an abridged form of the same table.
        {
            Lines("Country,Region,Version,Ref-ID,Year1,Year2,TypeLT,Sex,Age,AgeInt,m(x),q(x),l(x),L(x),e(x)Orig", 2, 2, 3,
                (s, y, a) => $"OZ,0,{y + 1},{30 + y},{Years[y] - 1},{Years[y] + 1},1,{s + 1},{Ages[a]},1,{Rate(s, y, a)},0.5,9,8,.") +
            Rows(2, 2, 1, (s, y, _) => $"OZ,0,1,30,{Years[y] - 1},{Years[y] + 1},2,{s + 1},0,5,0.5,0.5,9,8,."),
            null
        },

        // The UN's long form, whose estimates and projections are variants.
        {
            Lines("LocID,Location,Variant,Time,MidPeriod,SexID,Sex,AgeGrp,AgeGrpStart,AgeGrpSpan,mx,qx,Sx", 2, 2, 3, (s, y, a) =>
                $"36,Oz,{"EM"[y]},{Years[y]},{Years[y]}.5,{s + 1},{Sexes[s]},{AgeLabels[a]},{Ages[a]},4,{Rate(s, y, a)},0.5,0.5"),
            null
        },

        // Keys known only by their values, a stacked indicator per thousand, and a row for all ages.
        {
            Comma(Lines("Dim1;Dim2;Funciones;Periodo;Total", 2, 2, 3, (s, y, a) =>
                $"{(s == 0 ? "Hombres" : "Mujeres")};{AgeLabels[a]} años;Tasa de mortalidad (por mil);{Years[y]};{1e3 * Rate(s, y, a)}")) +
            "Hombres;Total;Tasa de mortalidad (por mil);2000;9\n",
            null
        },

        // Keys that are written only in their first row.
        {
            Lines("kön,år,ålder,Dödsrisker (promille)", 2, 2, 3, (s, y, a) =>
                $"{(y + a > 0 ? "" : s == 0 ? "män" : "kvinnor")},{(a > 0 ? "" : Years[y])},{AgeLabels[a]} år,{1000 * Death(s, y, a)}"),
            null
        },

        // Tables one below the other, each with its own title and headings.
        {
            "Tables de mortalité, hommes et femmes\n" + string.Concat(Enumerable.Range(0, 4).Select(i => Lines(
                $"{(i % 2 == 0 ? $"{Years[i / 2]}\nHommes" : "Femmes")}\nÂge,Quotient de mortalité pour 100 000,Survivants", 1, 1, 3,
                (_, _, a) => $"{Ages[a]},{1e5 * Death(i % 2, i / 2, a)},{9 - a}"))),
            null
        },

        // A third group for both sexes, which names each of them.
        {
            Lines("Jahr,Alter,Männer und Frauen,Männer,Frauen\n,x,qx,qx,qx", 1, 2, 3,
                (_, y, a) => $"{Years[y]},{Ages[a]},0.5,{Death(0, y, a)},{Death(1, y, a)}"),
            null
        },

        // Years that spell the sexes differently.
        { Long.Replace("\n1,2001", "\nMale,2001").Replace("\n2,2001", "\nF,2001"), null },

        // A row of units in which a dash is none.
        { Long.Replace("rate\n", "rate\n-,-,years,-\n"), null },

        // Sexes centred over their columns.
        {
            Lines(",,,Males,,,Females,\nyear,age,mx,lx,ex,mx,lx,ex", 1, 2, 3,
                (_, y, a) => $"{Years[y]},{Ages[a]},{Rate(0, y, a)},9,70.5,{Rate(1, y, a)},9,70.5"),
            null
        },

        // Deaths and populations, side by side and stacked.
        { Lines("sex,year,age,pop,dths", 2, 2, 3, (s, y, a) => $"{s + 1},{Years[y]},{Ages[a]},200,{200 * Rate(s, y, a):0}"), null },
        {
            Lines("measure,sex,age,2000,2001", 2, 1, 3,
                (s, _, a) => $"Deaths,{s + 1},{Ages[a]},{1e3 * Rate(s, 0, a):0},{1e4 * Rate(s, 1, a):0}") +
            Rows(2, 1, 3, (s, _, a) => $"Mean population,{2 - s},{Ages[2 - a]},1000,10000"),
            null
        },

        // Names that only the user can explain.
        {
            Lines("sugu,aasta,vanus,surmad,rahvaarv", 2, 2, 3, (s, y, a) => $"{s + 1},{Years[y]},{Ages[a]},{100 * Rate(s, y, a):0},100"),
            "death-count:surmad,person-years:rahvaarv,age:vanus,year:aasta,sex:sugu"
        },

        // R's write.table.
        {
            Lines("\"sex\" \"year\" \"age\" \"rate\"", 2, 2, 3,
                (s, y, a) => $"\"{6 * s + 3 * y + a + 1}\" {s + 1} {Years[y]} {Ages[a]} {Rate(s, y, a)}"),
            null
        },
    };

    [Theory]
    [MemberData(nameof(PublishersLayouts))]
    public void EveryPublishersLayoutGivesTheSameTable(string text, string column) => AssertIsTheTable(LifeTable(text, column));

    [Fact]
    public void TheUnitRateUnderQxDoesNotMakeRates()
    {
        (string, object[][]) Sheet(string state, double factor) => (state,
        [
            ["Life Tables, 2011–2013"], [null, "Males", null, "Females"], [null, "lx", "qx", "lx", "qx"],
            ["Age", "no.", "rate", "no.", "rate"],
            ["0", 100_000, 0.1 * factor, 100_000, 0.2], [1, 90_000, 0.3, 80_000, 0.4], ["© Oz 2014"],
        ]);

        byte[] book = Workbook(("Contents", [[null, "Tables"], [null, 1.1, "Life Tables, North"]]), Sheet("North", 1), Sheet("South", 2));
        Refused(() => LifeTable(book), "--population-sheet: North, South");
        var south = LifeTable(book, new PopulationOptions { PopulationSheets = ["south"] });
        Assert.Equal(-Math.Log(0.8), south.Strata.Single(stratum => stratum.Values is ["male"]).Rates[0], 14);
        Refused(() => LifeTable(book, new PopulationOptions { PopulationSheets = ["East"] }), "--population-sheet East");
    }

    [Fact]
    public void ASheetForEachSexAndOneForBoth()
    {
        (string, object[][]) Sheet(string name, string title, int s) => (name,
        [
            [$"Sterbewahrscheinlichkeiten {title}, 2000-2001"], ["Alter", "2000", 2001],
            .. Ages.Select((age, a) => new object[] { age, Death(s, 0, a), Death(s, 1, a) }),
        ]);

        AssertIsTheTable(LifeTable(Workbook(Sheet("M", "Männer", 0), Sheet("F", "Frauen", 1), Sheet("U", "Unisex", 2))));
    }

    [Fact]
    public void SurvivorsAloneGiveRatesUpToTheLastAge()
    {
        var table = LifeTable(Lines("Age,Lx,lx", 1, 1, 3, (_, _, a) => $"{Ages[a]},7,{Survivors(0, 0, a)}"));
        Assert.All([0, 1, 1], (band, a) => Assert.Equal(Rate(0, 0, band), table.Strata[0].Rates[a], 12));
        Assert.Equal(-Math.Log(0.99644), LifeTable("Alter;Überlebende\n0;100.000\n1;99.644\n2;647\n").Strata[0].Rates[0], 14);
        Refused(() => LifeTable("age,lx\n0,100\n1,90\n2,95\n"), "line 4", "outnumber");
    }

    [Fact]
    public void DeathsAndExposuresMayBeTwoFiles()
    {
        using var scratch = new Scratch();
        string File(string title, Func<int, int, int, double> figure) => scratch.Write($"{title[0]}.txt", Lines(
            $"Oz, {title} (period 5x1)\n\n Year Age Female Male Total", 1, 2, 3,
            (_, y, a) => $" {Years[y]} {AgeLabels[a]} {figure(1, y, a)} {figure(0, y, a)} 1"));

        string deaths = File("Deaths", (s, y, a) => 500 * Rate(s, y, a));
        AssertIsTheTable(PopulationFile.Read([deaths, File("Exposure to risk", (_, _, _) => 500)]));
        Refused(() => PopulationFile.Read([deaths]), "deaths but no population");
    }

    [Fact]
    public void AnOpenBandGivesWayToSingleAgesWhereThoseHaveFigures()
    {
        var table = LifeTable("age,mx2000,mx2001\nY84,0.1,0.1\nY85,:,0.2\nY86,:,0.3\nY_GE85,0.5,0.6\n");
        Assert.Equal([0.1, 0.5, 0.5, 0.1, 0.2, 0.3], table.Strata[0].Rates);
    }

    [Fact]
    public void AConditionPicksAPartOfTheFile()
    {
        using var scratch = new Scratch();
        string[] files = [.. Sexes.Select((_, s) => scratch.Write($"mx{"MF"[s]}.txt", Lines("code\tname\tage\t2000\t2001", 2, 1, 3,
            (c, _, a) => $"{36 + c}\tLand of {c}\t{Ages[a]}\t{Rate(s, 0, a) + c}\t{Rate(s, 1, a) + c}")))];
        AssertIsTheTable(PopulationFile.Read(files, new PopulationOptions { PopulationWhere = "code == 36" }));
        Assert.Equal(3, scratch.Json("population show ~/mxM.txt ~/mxF.txt --population-where 'code == 36 & year > 2000 & sex == \"male\"'")
            .GetProperty("rows").GetArrayLength());
        scratch.Refuses("population show ~/mxM.txt --population-where 'code == 5'", "No row", "--population-where");
        scratch.Refuses("population show ~/mxM.txt --population-where 'cod == 36'", "Did you mean code?");
        scratch.Refuses("population show ~/mxM.txt --population-sheet A", "--population-sheet applies only");
    }

    [Fact]
    public void AnUnknownLayoutShowsWhatWasSeenAndHowToNameIt()
    {
        Refused(() => LifeTable("vanus,surmarisk\n0,0.004\n1,0.001\n"), "vanus (0), surmarisk (0.004)", "age:NAME");
        Refused(() => LifeTable("age,mx_raw,mx_smooth\n0,0.1,0.2\n"), "both 'mx_raw' and 'mx_smooth'");
        Refused(() => LifeTable("0,0.004\n1,0.001\n"), "no row of column names");
        Refused(() => LifeTable("age,qx\n"), "has no rows");
    }

    [Fact]
    public void AConfidenceLevelInATitleIsNoUnit() => Refused(
        () => LifeTable("Death probabilities with 95% limits\nage,qx\n60,8\n61,9\n"), "a probability lies between 0 and 1");

    [Fact]
    public void MIsNotTakenForMaleBesideH()
    {
        var table = LifeTable("sexo,edad,mx\nH,0,0.1\nM,0,0.2\n");
        Refused(() => new PopulationListing(table, ["sex=male"]), "no sex male");
        Assert.Equal(0.2, new PopulationListing(table, ["sex=M"]).Rows["rate"][0]);
    }

    [Theory]
    [InlineData("0-1", 0, 1, false)]
    [InlineData("100 and over", 100, null, true)]
    [InlineData("Y_GE85", 85, null, true)]
    [InlineData("Less than 1 year", 0, 0, false)]
    [InlineData("AGE85PLUS", 85, null, true)]
    [InlineData("5 bis unter 10 Jahre", 5, 9, false)]
    [InlineData("100 Jahre und älter", 100, null, true)]
    [InlineData("de 1 a 4 años", 1, 4, false)]
    [InlineData("90 ans ou plus", 90, null, true)]
    [InlineData("[5,10)", 5, 10, false)]
    [InlineData("1998/00", 1998, 2000, false)]
    [InlineData("X1950.1955", 1950, 1955, false)]
    public void LabelsOfBandsAreRead(string label, int first, int? last, bool isOpen) =>
        Assert.Equal(new Band(first, last, isOpen), Band.Parse(label));

    [Theory]
    [InlineData("2.5")]
    [InlineData("Table 1")]
    [InlineData("3 months")]
    [InlineData("9-4")]
    public void OtherTextIsNoBand(string label) => Assert.Null(Band.Parse(label));
}
