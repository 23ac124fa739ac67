using NetSurv.Data;
using NetSurv.IO;

namespace NetSurv.Tests.IO;

public class MissingCodeTests
{
    private const string Text =
        "stage,dead,grade,site,seen\n0,0,1,colon,2001-01-01\n2,1,X,unknown,1900-01-01\n99.0,0,x,rectum,2002-01-01\n";

    private static Table Read(byte[] bytes, ReadOptions options) => DataFile.Read(Files.Input(bytes), options, RunContext.Default);

    private static Table Read(params string[] codes) => Read(Files.Utf8(Text), new() { MissingCodes = ["grade=X", .. codes] });

    private static object[] Cells(Column column) => [.. Enumerable.Range(0, column.Length).Select(row => column[row])];

    [Fact]
    public void ACodeIsMissingInItsOwnColumnOnly()
    {
        var table = Read("STAGE=0,99", "site=unknown", "seen=1900-01-01");
        Assert.Equal([null, 2.0, null], Cells(table["stage"]));
        Assert.Equal([0.0, 1.0, 0.0], Cells(table["dead"]));
        Assert.Equal([1.0, null, null], Cells(table["grade"]));
        Assert.Equal(["colon", null, "rectum"], Cells(table["site"]));
        Assert.Null(table["seen"][1]);
        Assert.Contains(table.Notes, note => note.Text == "In column grade, X is read as missing (2 rows).");
    }

    [Fact]
    public void ALabelledFileTakesTheCodeOrItsLabel()
    {
        var labels = new Dictionary<double, string> { [0] = "Unknown", [1] = "Localised" };
        using var stata = new MemoryStream();
        ResultWriter.Write(new(new([new("stage") { Labels = labels }], [[0.0], [1.0]])), ResultFormat.Stata, stata);
        foreach (string code in new[] { "stage=0", "stage=unknown" })
        {
            var stage = Read(stata.ToArray(), new() { MissingCodes = [code] })["stage"];
            Assert.Equal([null, 1.0], Cells(stage));
            Assert.Equal(["Localised"], stage.Labels.Values);
        }
    }

    [Fact]
    public void ASlipIsNamed()
    {
        Assert.Contains("Did you mean stage?", Assert.Throws<InputException>(() => Read("stages=0")).Message);
        Assert.Throws<InputException>(() => Read("stage"));
        Assert.Contains(Read("stage=9").Notes, note => note.IsWarning && note.Text.Contains("never has the value 9"));
        var misplaced = Read(Files.Utf8(Text), new() { Columns = ["stage"], MissingWords = ["stage=0"], MissingCodes = ["site=unknown"] });
        Assert.Contains("For a code of one column", misplaced.Notes.Single().Text);
    }
}
