using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Design;
using NetSurv.Expressions;
using NetSurv.IO;
using NetSurv.Models;
using NetSurv.Population;
using NetSurv.Prediction;
using static NetSurv.Tests.IO.Files;

namespace NetSurv.Tests.IO;

/// <summary>Damaged input ends in a result or a clear error: no crash, hang or huge allocation.</summary>
public class MutationTests
{
    private const long MostBytes = 50_000_000;
    private const int Trials = 1000;

    private static readonly RunContext OneThread = new() { Threads = 1 };

    private static readonly string[] Splices =
        ["\"", ",", ";", "\n", "\r", "\t", " ", "(", ")", "-", ".", ":", "*", "=", "`", "0", "9", "99999999999", "1e308", "NA", "é", "\0",
            "[]", "null", "male", "2000"];

    private static readonly Table Patients = Read("age,sex,stage,dx\n" + string.Concat(
        Enumerable.Range(0, 24).Select(row => $"{40 + 2 * row},{(row % 2 == 0 ? "male" : "female")},{row % 3 + 1},2005-03-{row + 1}\n")));

    [Theory]
    [InlineData(113, true)]
    [InlineData(115, false)]
    [InlineData(117, false)]
    [InlineData(118, true)]
    [InlineData(119, false)]
    public Task Stata(int release, bool bigEndian) => Survives(new StataSample(release, bigEndian).Bytes(), Describe);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public Task RDataFrames(bool bigEndian)
    {
        var r = new RSample(bigEndian);
        return Survives(r.File(r.Patients()), Describe);
    }

    [Fact]
    public Task RRateTables()
    {
        var r = new RSample();
        byte[] rates = r.RateTable([0, 28, 365.25], r.Reals([10_957, 11_323], ("class", r.Texts("Date"))));
        return Survives(r.Workspace(("rates", rates)), bytes => LifeTable(bytes));
    }

    [Fact]
    public Task SeerStatDictionaries() => Survives(Utf8(SeerStatTests.Dictionary("numeric", "tab", false)), bytes =>
        new SeerExport(new(Input(bytes), new(), OneThread), new(Input(bytes))).Read(Input(Utf8("14\t9999\t0\t9\t.\n"))).ToTable());

    [Theory]
    [InlineData("Title\n\nid,age,seen,site,dead\n1,62.5,2005-03-22,\"colon, \"\"left\"\"\nside\",yes\n" +
        "2,-1e3,2005-04-01,rectum,no\r\n3,NA,,é,no\n")]
    [InlineData("sep=;\nid;age;seen\n1;1.062,5;22.03.2005\n2;7,25;01.04.2005 10:00\n")]
    [InlineData("  id   age   seen\n   1  62.5  22mar2005\n   2     .  01apr2005\n")]
    public Task DelimitedText(string text) => Survives(Utf8(text), Describe);

    [Theory]
    [InlineData("region,name,sex,_year,_age,prob\nA,a,1,2000,0,0.9\nA,a,1,2000,1,0.8\nA,a,2,2000,0,0.9\nA,a,2,2000,1,0.8\n" +
        "B,b,1,2001,0,0.9\nB,b,1,2001,1,0.7\n")]
    [InlineData("Oz, Death rates\n\n Year Age Female Male Total\n 2000 0 0.1 0.2 0.1\n 2000 1-4 0.1 0.2 0.1\n 2000 5+ 0.3 . 0.1\n")]
    [InlineData("Rates (qx),,,,\n,1999-2001,,2000-2002,\nAge,Male,Female,Male,Female\n99,0.1,0.2,0.3,0.4\n100,0.5,0.6,1,.\n")]
    [InlineData(";männlich;;weiblich;\nAlter;q(x);;l(x);\n;Ziffer;;Anzahl;\n2016/18;;;;\n0 Jahre;0,1;e;100;e\n1 Jahr;0,2;e;90;e\nQuelle\n")]
    [InlineData("unit,sex,age\\time\t2000\t2001\nDeaths,F,Y_LT1\t1 e\t:\nDeaths,F,Y1\t2\t:\nPOP,F,Y_LT1\t90\t9\nPOP,F,Y1\t80\t8\n")]
    public Task LifeTables(string text) => Survives(Utf8(text), bytes =>
    {
        var table = PopulationBuilder.Build("table", PopulationFile.LongTables(Input(bytes), new(), false, OneThread), new());
        Assert.All(table.Strata, (_, s) => Assert.InRange(table.Grid(s).Rate(70, 2000), 0, double.MaxValue));
        Written(new PopulationListing(table).ToDocument(), ResultFormat.Text);
    });

    [Theory]
    [InlineData("if(sex == \"male\" & !missing(`age`), log(age)^2 / 1e3, -min(stage, 2, year(dx + 30)))")]
    [InlineData("cut(age, 45, 60, 75) in (\"<45\") | dx - 2005-03-01 >= floor(sqrt(abs(stage)))")]
    public Task Expressions(string text) => SurvivesText(text, mutant => Expression.Parse(mutant, "--let").Evaluate(Patients));

    [Fact]
    public Task Lists() => SurvivesText("0:1:1/12,1.5:10:0.5,exp(3)", mutant => NumberList.Parse(mutant));

    [Theory]
    [InlineData("rcs(age, 2) + factor(stage, base=2)*sex + offset(log(age))")]
    [InlineData("fp(age, -1, 2) + cut(age, 50, 70):stage + rcs(`age`, knots=(40, 55, 70, 86)) + (age > 60)")]
    public Task Formulas(string text) => SurvivesText(text, mutant =>
        new DesignBuilder(Patients, null, [], OneThread).Build(Formula.Parse(mutant, "--covariates")).Design.Bind(Patients));

    /// <summary>The checksum stops most of these. <see cref="ModelMutationTests"/> renews it.</summary>
    [Fact]
    public Task ModelFiles()
    {
        var population = LifeTable("sex,age,rate\nmale,0,0.001\nfemale,0,0.002\n");
        var cohort = Cohort.From(
            Patients, new() { Time = "(dx - 2005-02-28) / 10", Event = "stage < 3", Population = population, Age = "age" });
        using var saved = new MemoryStream();
        ModelFile.Write(Model.Fit(cohort, new FlexibleOptions { Covariates = "sex", Df = 2 }), saved);
        return Survives(saved.ToArray(), bytes => Written(
            ModelFile.Read(new MemoryStream(bytes)).Predict(new(Quantity.Survival) { Times = [1], At = ["sex=male"] }).ToDocument(),
            ResultFormat.Text));
    }

    private static void Describe(byte[] bytes)
    {
        var document = TableSummary.Of(DataFile.Read(Input(bytes), null, OneThread), OneThread).ToDocument();
        Written(document, ResultFormat.Text);
        Written(document, ResultFormat.Json);
    }

    private static Task SurvivesText(string text, Action<string> parse) =>
        Survives(Utf8(text), bytes => parse(System.Text.Encoding.UTF8.GetString(bytes)));

    /// <summary>The time-out only turns a hang into a failure.</summary>
    private static Task Survives(byte[] sample, Action<byte[]> parse) => Task.Run(() =>
    {
        parse(sample);
        int refused = 0;
        for (int seed = 0; seed < Trials; seed++)
        {
            byte[] mutant = Mutate(sample, new(seed));
            long before = GC.GetAllocatedBytesForCurrentThread();
            var error = Record.Exception(() => parse(mutant));
            long allocated = GC.GetAllocatedBytesForCurrentThread() - before;
            if (error is not (null or InputException) || allocated > MostBytes)
            {
                Assert.Fail($"Seed {seed} allocated {allocated} bytes: {error}\n" +
                    $"{System.Text.Encoding.UTF8.GetString(mutant.AsSpan(0, Math.Min(400, mutant.Length)))}");
            }

            refused += error is null ? 0 : 1;
        }
        Assert.InRange(refused, 1, Trials - 1);
    }).WaitAsync(TimeSpan.FromMinutes(5));

    private static byte[] Mutate(byte[] sample, Random random)
    {
        List<byte> bytes = [.. sample];
        for (int changes = random.Next(1, 4); changes > 0 && bytes.Count > 0; changes--)
        {
            // A binary file is mostly padding, so a change looks for a place beside some content.
            int at = random.Next(bytes.Count);
            for (int tries = 0; tries < 20 && bytes[Math.Max(0, at - 1)] == 0 && bytes[at] == 0; tries++)
                at = random.Next(bytes.Count);
            int length = random.Next(1, Math.Min(12, bytes.Count - at) + 1);
            switch (random.Next(8))
            {
                case 0:
                    bytes.RemoveRange(at, bytes.Count - at);
                    break;
                case 1:
                    bytes.RemoveRange(at, length);
                    break;
                case 2:
                    bytes.InsertRange(random.Next(bytes.Count), bytes.GetRange(at, length));
                    break;
                case 3 or 4:
                    bytes.InsertRange(at, Utf8(Splices[random.Next(Splices.Length)]));
                    break;
                case 5:
                    bytes[at] = random.GetItems<byte>([0, 0x7F, 0x80, 0xFF], 1)[0];
                    break;
                default:
                    bytes[at] ^= (byte)(1 << random.Next(8));
                    break;
            }
        }
        return [.. bytes];
    }
}
