using System.Text.Json;
using NetSurv.Tests.Support;

namespace NetSurv.Tests.Cli;

public sealed class PredictCommandTests : IDisposable
{
    private const string Fit = "fit flexible ~/p.csv @~/p.args --df 2 --let centred=age-70 --covariates 'x + centred + factor(stage)'";
    private readonly Scratch scratch = Patients.Folder(400);

    public PredictCommandTests() => scratch.Json($"{Fit} --save ~/m.json");

    public void Dispose() => scratch.Dispose();

    private double?[] Column(string options, string name = "estimate") =>
        [.. scratch.Json($"predict ~/m.json {options}").GetProperty("rows").EnumerateArray()
        .Select(row => row.GetProperty(name) is { ValueKind: JsonValueKind.Number } cell ? cell.GetDouble() : (double?)null)];

    private double?[] Refit(string fit, string prediction)
    {
        scratch.Json($"fit {fit} ~/p.csv @~/p.args --save ~/m.json");
        return Column(prediction);
    }

    [Fact]
    public void PatternsComeInOrderAndThenByTime()
    {
        const string Options = "survival --times 2,1 --at x=1,age=60:70:10,stage=1 --at x=0,age=50,stage=3";
        Assert.Equal([60, 60, 70, 70, 50, 50], Column(Options, "age"));
        Assert.Equal([1, 2, 1, 2, 1, 2], Column(Options, "time"));
        Assert.Equal(100, Column("survival --zeros").Length);
    }

    [Fact]
    public void RawDerivedAndZeroedCovariatesAgree()
    {
        double?[] raw = Column("hazard --times 1 --at x=0,age=70,stage=1");
        Assert.Equal(raw, Column("hazard --times 1 --at x=0,centred=0,stage=1"));
        Assert.Equal(raw, Column("hazard --times 1 --zeros"));
        Assert.Equal(1000 * raw[0].Value, Column("hazard --times 1 --zeros --per 1000")[0].Value, 1e-9);
        Assert.Equal(0, Column("xbnobaseline --times 1 --zeros")[0].Value, 1e-12);
    }

    [Fact]
    public void TheUncuredAreEveryoneLessTheCured()
    {
        double cured = Refit("flexible --df 3 --cure --covariates x", "cure --at x=1")[0].Value;
        double everyone = Column("survival --times 2 --at x=1")[0].Value;
        Assert.Equal((everyone - cured) / (1 - cured), Column("survival --times 2 --at x=1 --uncured")[0].Value, 1e-9);
    }

    [Fact]
    public void APatternSetsAColumnThatSeveralLetsBuild()
    {
        double?[] Adjusted(string lets) =>
            Refit($"flexible --df 1 {lets} --covariates factor(g)", "survival --times 2 --average --data ~/p.csv --at g=0,1,2");

        Assert.Equal(Adjusted("--let g=(age>60)+(age>75)"), Adjusted("--let g=0 --let g=if(age>60,1,g) --let g=if(age>75,2,g)"));
    }

    [Fact]
    public void AColumnThatLetReplacesIsStillCheckedAsItWasRead()
    {
        scratch.Write("p.csv", "time,dead,arm\n1,1,old\n2,1,new\n3,1,old\n4,0,new\n5,1,new");
        scratch.Write("p.args", "--time time --event dead");
        double?[] both = Refit("flexible --df 1 --let 'arm=arm==\"new\"' --covariates arm", "survival --times 2 --at arm=old,NEW");
        Assert.True(both[0] < both[1]);
        scratch.Refuses("predict ~/m.json survival --at arm=nwe", "no level nwe");
    }

    [Fact]
    public void VersusTakesOverOnlyWhatItDoesNotDecideItself()
    {
        const string Ratio = "hazard --times 1 --contrast ratio --at x=1,stage=2,centred=10";
        Assert.Equal(Column($"{Ratio} --versus centred=-10"), Column($"{Ratio} --versus age=60"));
        Assert.Equal(Column($"{Ratio} --versus x=0"), Column($"{Ratio} --versus x=0 --data ~/p.csv --bootstrap 5"));
    }

    [Fact]
    public void ResidualsCoverOnlyTheFollowUpThatWasFitted()
    {
        scratch.Write("p.args", "--time time --event dead");
        Assert.Equal(0, Refit("piecewise --breaks 0.5,1,3 --covariates x", "martingale --data ~/p.csv").Sum().Value, 1e-8);
    }

    [Theory]
    [InlineData("piecewise --censor-at if(x,2,20) --breaks 0,2,5 --covariates x --tvc x", "--at x=1", "holds x:_interval=2 at zero")]
    [InlineData("flexible --df 1 --split band=1/12,1 --covariates band", "--at band=1/12", "holds band fixed")]
    public void WarnsOfWhatTheModelCannotKnow(string fit, string pattern, string warning)
    {
        Refit(fit, $"survival --times 5 {pattern}");
        Assert.Contains(warning, scratch.Run($"predict ~/m.json survival --times 5 {pattern} --quiet").Messages);
    }

    [Fact]
    public void EachRowKeepsItsPlaceAndItsColumns()
    {
        scratch.Write("new.csv", "id,x,age,stage,time\na,1,60,2,3\nb,,60,2,1\nc,0,80,1,2\nd,0,50,3,9");
        var outcome = scratch.Run("predict ~/m.json survival --data ~/new.csv --where age>55 --keep id,time --format csv");
        Assert.Equal(
            ["row,id,data_time,time,estimate", "1,a,3,3,0.", "2,b,1,1,,", "3,c,2,2,0."],
            outcome.Output.TrimEnd().Split('\n'),
            (start, line) => line.StartsWith(start, StringComparison.Ordinal));
        Assert.Contains("1 row without a prediction: no value for x (first at line 3)", outcome.Messages);
        Assert.Equal(Column("survival --times 2 --at x=1,age=80,stage=1")[0], Column("survival --data ~/new.csv --at x=1")[2]);
        Assert.Equal(4, Column("survival --data ~/new.csv --keep all", "age").Length);
    }

    [Theory]
    [InlineData("survival --times 30 --zeros", "past the end of follow-up")]
    [InlineData("survival --times 1 --zeros --at age=20", "outside its range")]
    [InlineData("hazard --times 0 --zeros", "no value")]
    [InlineData("survival --times 1 --average --data ~/p.csv --zeros", "--zeros has no effect, since --data has every covariate")]
    [InlineData("survival --times 1 --average --standardise icss1 --data ~/p.csv", "Nobody is in age <45")]
    public void SaysWhatTheReaderMustKnow(string options, string message) =>
        Assert.Contains(message, scratch.Run($"predict ~/m.json {options}").Messages);

    [Theory]
    [InlineData("survival --at x=1,age=70", "needs stage")]
    [InlineData("survival --zeros --at stage=4", "no level 4 of stage")]
    [InlineData("survival --zeros --at stag=1", "Did you mean stage?")]
    [InlineData("survival --zeros --times=-1", "negative time")]
    [InlineData("survival --zeros --times 1 --given 2", "before --given")]
    [InlineData("survivl --zeros", "Did you mean survival?")]
    [InlineData("life-lost --zeros --at age=70", "year")]
    [InlineData("cure --zeros", "--cure")]
    [InlineData("martingale --zeros", "--data")]
    [InlineData("survival --zeros --centiles 50", "does not apply")]
    [InlineData("survival --zeros --at x=1 --versus x=0", "--contrast")]
    [InlineData("survival --average", "--data")]
    [InlineData("survival --data ~/p.csv --by x", "--average")]
    [InlineData("survival --zeros --out ~/m.json", "would overwrite")]
    public void RefusesByName(string options, string message) => scratch.Refuses($"predict ~/m.json {options}", message);

    [Fact]
    public void AQuantityThatNeedsAMissingLifeTableIsRefused()
    {
        scratch.Json("fit flexible ~/p.csv --time time --event dead --bhazard 0.01 --df 1 --save ~/b.json");
        scratch.Refuses("predict ~/b.json crude-disease --times 1", "crude-disease needs a life table");
        Assert.Contains("leave it out", scratch.Run("predict ~/b.json martingale --data ~/p.csv").Messages);
    }

    [Fact]
    public void ADamagedModelFileGetsAClearMessage()
    {
        string saved = File.ReadAllText(scratch.PathOf("m.json"));
        void Refused(string content, string message) =>
            scratch.Refuses($"predict {scratch.Write("bad.json", content)} survival --zeros", "bad.json", message);

        Refused(saved[..(saved.Length / 2)], "cut short");
        Refused(saved.Replace("\"iterations\":", "\"iterations\":1"), "edited");
        Refused(saved.Replace("\"version\": 1", "\"version\": 3"), "newer netsurv");
        Refused("time,dead\n1,1", "not a netsurv model");
        Refused("{\"rows\": []}", "not a netsurv model");
        string indented = JsonSerializer.Serialize(JsonElement.Parse(saved), Indented).ReplaceLineEndings("\r\n");
        Assert.Equal(0, scratch.Run($"predict {scratch.Write("tidy.json", indented)} survival --zeros").ExitCode);
    }

    private static JsonSerializerOptions Indented { get; } = new() { WriteIndented = true };

    [Fact]
    public void TheBootstrapAgreesWithTheDeltaMethodAndDependsOnlyOnItsSeed()
    {
        const string Delta = "survival --times 2 --at x=1,age=70,stage=2", Resampled = $"{Delta} --data ~/p.csv --bootstrap 300";
        Assert.InRange(Column(Resampled, "se").Single().Value / Column(Delta, "se")[0].Value, 0.85, 1.15);
        Assert.Equal(Column($"{Resampled} --seed 2 --threads 1", "lower"), Column($"{Resampled} --seed 2 --threads 3", "lower"));
        double?[] lowers =
            [.. new[] { "--seed 2", "--seed 3", "--seed 3 --interval percentile", "--seed 3 --interval bias-corrected" }.Select(
                option => Column($"{Resampled} {option}", "lower")[0])];
        Assert.Equal(4, lowers.Distinct().Count());
        Assert.All(lowers, lower => Assert.Equal(Column(Delta, "lower")[0].Value, lower.Value, 0.025));
        scratch.Write("other.csv", Patients.Csv(Patients.Draw(400, seed: 2)));
        scratch.Refuses($"predict ~/m.json {Delta} --data ~/other.csv --bootstrap 10", "the data that the model was fitted to");
    }
}
