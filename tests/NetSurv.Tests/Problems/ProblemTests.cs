using System.Text.Json;
using NetSurv.Cli.Requests;
using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Models;
using NetSurv.Tests.Support;

namespace NetSurv.Tests.Problems;

public sealed class ProblemTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void EachFrontEndSpellsOptionsItsOwnWay()
    {
        var table = new Table(Column.FromNumbers("time", [1, 2, 3, 4]));
        var cohort = Cohort.From(table, new() { Time = "time", Event = "1" });

        var error = Assert.Throws<InputException>(() => Model.Fit(cohort, new FlexibleOptions { TimeDependentDf = "2" }));

        Assert.Equal("TimeDependentDf and TimeDependentKnots need TimeDependent.", error.Message);
        Assert.Equal("--dftvc and --knotstvc need --tvc.", error.Problem.MessageIn(OptionSpelling.CommandLine));
        Assert.Equal(("missing-option", "TimeDependentDf"), (error.Code, error.Problem.Option));
    }

    [Fact]
    public void AChoiceIsSpeltWithItsOption()
    {
        var note = Note.Of(Code.ZeroTime, "Give ⟦ZeroTime=half-day⟧.");

        Assert.Equal("Give ZeroTime = HalfDay.", note.Text);
        Assert.Equal("Note: Give --zero-time half-day.", note.ToString(OptionSpelling.CommandLine));
    }

    [Theory]
    [InlineData("⟦DateFormat='dmy'⟧", "--date-format dmy", "DateFormat = \"dmy\"", "`date_format = \"dmy\"`")]
    [InlineData("⟦Where='s == \"f\"'⟧", "--where 's == \"f\"'", "Where = \"s == \\\"f\\\"\"", "`where = \"s == \\\"f\\\"\"`")]
    public void ATextIsQuotedAsEachFrontEndNeeds(string template, string commandLine, string cSharp, string argument)
    {
        var problem = Note.Of(Code.Method, template).Problem;

        Assert.Equal(commandLine, problem.MessageIn(OptionSpelling.CommandLine));
        Assert.Equal(cSharp, problem.Message);
        Assert.Equal(argument, problem.MessageIn(new ArgumentSpelling(new Dictionary<string, string>())));
    }

    [Theory]
    [InlineData("a ⟦b⟧ c")]
    [InlineData("⟧ ⟦ ⟦line:x⟧ ⟦⟧ ⟧")]
    public void OtherBracketsStayText(string text) => Assert.Equal(text, new Note(text).Text);

    [Fact]
    public void FlagsInAnOldNoteBecomeOptions()
    {
        const string Old = "Lower --dftvc, or give --censor-at 5; x--y and 1 -- 2 stay.";
        var note = Note.Of(Code.Other, CommandLineSpelling.ToTemplate(Old));

        Assert.Equal("Lower TimeDependentDf, or give CensorAt 5; x--y and 1 -- 2 stay.", note.Text);
        Assert.Equal(Old, note.Problem.MessageIn(OptionSpelling.CommandLine));
    }

    [Fact]
    public void AnErrorInJsonHasItsCodeOptionColumnAndLine()
    {
        scratch.Write("a.csv", "time,status\n1,1\n2,0\n3,7\n");

        var outcome = scratch.Run("fit flexible ~/a.csv --time time --event status --format json");

        var error = JsonElement.Parse(outcome.Output).GetProperty("error");
        Assert.Equal(2, outcome.ExitCode);
        Assert.Equal("invalid-value", error.GetProperty("code").GetString());
        Assert.Equal("--event", error.GetProperty("option").GetString());
        Assert.Equal("status", error.GetProperty("column").GetString());
        Assert.Equal(4, error.GetProperty("line").GetInt32());
        Assert.Equal($"Error: {error.GetProperty("message").GetString()}", outcome.Messages.Trim());
    }

    [Fact]
    public void ANoteInJsonHasItsCodeAndLine()
    {
        scratch.Write("a.csv", "time,dead\n1,1\n,0\n3,1\n4,0\n");

        var problems = scratch.Json("curve ~/a.csv --time time --event dead").GetProperty("problems").EnumerateArray();

        var leftOut = Assert.Single(problems, problem => problem.GetProperty("code").GetString() == "rows-left-out");
        Assert.Equal("note", leftOut.GetProperty("severity").GetString());
        Assert.Equal(3, leftOut.GetProperty("line").GetInt32());
    }
}
