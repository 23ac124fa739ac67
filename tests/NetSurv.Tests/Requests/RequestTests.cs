using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using NetSurv.Cli;
using NetSurv.Cli.Frame;
using NetSurv.Cli.Requests;
using NetSurv.Tests.Reports;
using NetSurv.Tests.Support;
using static System.Text.Encodings.Web.JavaScriptEncoder;

namespace NetSurv.Tests.Requests;

public sealed class RequestTests : IDisposable
{
    private const string Fit = """
        "command": "fit flexible", "arguments": ["data"], "options": {"time": "t", "event": "dead", "df": 1
        """;

    private static readonly double[] Times = [0.1 + 0.2, 1.0 / 3, 2, Math.PI, 4, 5.5, 7, 9];
    private static readonly double[] Deaths = [1, 1, 0, 1, 1, 0, 1, 1];
    private static readonly double[] Arms = [0, 1, 0, 1, 0, 1, 0, 1];
    private static readonly string[] ArmNames = ["zeta, \"old\"", "--help @alpha"];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void AFitEqualsTheCommandLinesToTheLastBit()
    {
        scratch.Write("a.csv", "t,dead\n" + string.Join('\n', Times.Zip(Deaths, (time, dead) => $"{Words.Exact(time)},{dead}")));
        var printed = scratch.Json("fit flexible ~/a.csv --time t --event dead --df 1 --level 57").GetProperty("coefficients");

        var answer = Ask($"{{{Fit}, \"level\": 0.57}}}}", ("data", Frame()));

        foreach (string name in new[] { "estimate", "se", "lower" })
            Assert.Equal(printed.EnumerateArray().Select(row => row.GetProperty(name).GetDouble()), Numbers(answer["table"]!, name));
    }

    [Fact]
    public void AModelGoesOutAndComesBackWithoutAFile()
    {
        var fit = Ask($"{{{Fit}, \"covariates\": \"arm\", \"save\": \"kept.json\"}}, \"outputs\": [\"kept.json\"]}}", ("data", Frame()));
        byte[] model = Encoding.UTF8.GetBytes((string)fit["outputs"]!["kept.json"]!);
        var request = new JsonObject
        {
            ["command"] = "predict",
            ["arguments"] = new JsonArray("model", "survival"),
            ["options"] = new JsonObject { ["times"] = 2, ["at"] = new JsonObject { ["arm"] = new JsonArray(ArmNames[0], ArmNames[1]) } },
        };

        double[] survival = Numbers(Ask(request.ToJsonString(), ("model", model))["table"]!, "estimate");

        // The factor keeps its own order, so its first level is the reference, and S1 = S0 ^ exp(b).
        double effect = Numbers(fit["table"]!, "estimate")[0];
        Assert.Equal(Math.Pow(survival[0], Math.Exp(effect)), survival[1], 12);
        Assert.False(File.Exists("kept.json"));
    }

    [Fact]
    public void AttachedModelsAndFramesAreDrawnTogether()
    {
        var fit = Ask($"{{{Fit}, \"save\": \"kept.json\"}}, \"outputs\": [\"kept.json\"]}}", ("data", Frame()));
        byte[] model = Encoding.UTF8.GetBytes((string)fit["outputs"]!["kept.json"]!);
        var predicted = Ask("""{"command": "predict", "arguments": ["model", "survival"]}""", ("model", model));

        var answer = Ask(
            """{"command": "plot", "arguments": ["fitted", "listed"], "options": {"out": "a.svg", "times": "1:9"}, "outputs": ["a.svg"]}""",
            ("fitted", model),
            ("listed", Encoding.UTF8.GetBytes(predicted["table"]!.ToJsonString(new() { Encoder = UnsafeRelaxedJsonEscaping }))));

        Assert.Contains("fitted listed", new Picture((string)answer["outputs"]!["a.svg"]!).Prose);
    }

    [Theory]
    [InlineData("[2, 4]", 1)]
    [InlineData("[[2, 4], [3]]", 2)]
    [InlineData("[[2, 4], 3]", 2)]
    public void AListOfNumbersIsOneSetOfKnots(string knots, int candidates)
    {
        string options = $$"""{"time": "t", "event": "dead", "knots": {{knots}}}""";

        var answer = Ask($$"""{"command": "select flexible", "arguments": ["data"], "options": {{options}}}""", ("data", Frame()));

        Assert.Equal(candidates, (int)answer["table"]!["frameRows"]!);
        Assert.Contains(4, Numbers(answer["table"]!, "parameters"));
    }

    [Fact]
    public void AListOfTermsIsTheirSum()
    {
        double[] Estimates(string terms) =>
            Numbers(Ask($"{{{Fit}, \"covariates\": {terms}}}}}", ("data", Frame()))["table"]!, "estimate");

        Assert.Equal(Estimates("\"arm + offset(dead)\""), Estimates("[\"arm\", \"offset(dead)\"]"));
    }

    [Theory]
    [InlineData("\"weights\": [1, 2, 3]", "invalid-option", "`weights` has 3 values")]
    [InlineData("\"dftvc\": 2", "missing-option", "`dftvc` and `knotstvc` need `tvc`.")]
    [InlineData("\"covariates\": \"weight\"", "unknown-column", "`formula` 'weight'")]
    [InlineData("\"dff\": 2", "usage", "Did you mean df?")]
    [InlineData("\"seed\": 2", "missing-option", "`seed` and `interval` need `bootstrap`")]
    [InlineData("\"robust\": \"yes\"", "invalid-option", "`robust` must be true or false")]
    [InlineData("\"knots\": [1, null]", "invalid-option", "`knots` has a missing value")]
    [InlineData("\"where\": \"\"", "invalid-option", "`where` is empty")]
    [InlineData("\"where\": \"@file\"", "syntax", "@file")]
    [InlineData("\"iterate\": 0", "no-convergence", "converge")]
    public void AnErrorNamesTheCallersArguments(string option, string code, string message)
    {
        var answer = Ask($"{{{Fit}, {option}}}, \"names\": {{\"covariates\": \"formula\"}}}}", ("data", Frame()));

        var error = answer["problems"]!.AsArray()[^1]!;
        Assert.Equal(("error", code), ((string)error["severity"], (string)error["code"]));
        Assert.Contains(message, (string)error["message"]);
    }

    [Theory]
    [InlineData("")]
    [InlineData("[]")]
    [InlineData("{\"command\": null}")]
    [InlineData("{\"command\": \"describe\", \"other\": 1}")]
    [InlineData("{\"command\": \"describe\", \"inputs\": {\"data\": 10}}")]
    [InlineData("{\"command\": \"describe\", \"inputs\": {\"data\": -1}}")]
    [InlineData("{\"command\": \"fit\"}")]
    public void AMalformedRequestIsRefused(string header) => Assert.Equal("usage", (string)Send(header, [])["problems"]![0]!["code"]);

    [Theory]
    [InlineData("\"frameRows\":8", "\"frameRows\":9")]
    [InlineData("\"factor\"", "\"other\"")]
    [InlineData("\"levels\":[\"zeta", "\"levels\":[],\"x\":[\"zeta")]
    public void AMalformedFrameIsRefused(string right, string wrong)
    {
        byte[] frame = Encoding.UTF8.GetBytes(Encoding.UTF8.GetString(Frame()).Replace(right, wrong));

        var answer = Ask("""{"command": "describe", "arguments": ["data"]}""", ("data", frame));

        Assert.Equal("damaged-file", (string)answer["problems"]![0]!["code"]);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(Request.FirstBufferBytes + 3)]
    public void TheLastInputMayRunToTheEnd(int length)
    {
        var last = new byte[length];
        (last[0], last[^1]) = (1, 2);
        using var input = new MemoryStream([.. "{\"command\": \"x\", \"inputs\": {\"a\": 1, \"b\": null}}\n\t"u8, .. last]);

        var inputs = Request.Read(input).Inputs;

        Assert.Equal("\t"u8, inputs["a"]);
        Assert.True(last.AsSpan().SequenceEqual(inputs["b"]));
    }

    [Fact]
    public void TheCatalogueHasEveryOptionButTheFormat()
    {
        int options = Help.Verbs(CommandList.Create()).Sum(verb => verb.Options.Count - 1);

        Assert.Equal(options, (int)Ask("""{"command": "options"}""")["table"]!["frameRows"]!);
    }

    private static byte[] Frame()
    {
        static object Column(string name, string type, double[] values, string[] levels) =>
            new { name, type, levels, values = MemoryMarshal.AsBytes(values.AsSpan()).ToArray() };

        object[] columns =
            [Column("t", "number", Times, []), Column("dead", "number", Deaths, []), Column("arm", "factor", Arms, ArmNames)];
        return JsonSerializer.SerializeToUtf8Bytes(new { frameRows = Times.Length, columns });
    }

    private static double[] Numbers(JsonNode frame, string name)
    {
        var column = frame["columns"]!.AsArray().Single(column => (string)column["name"] == name)!;
        return MemoryMarshal.Cast<byte, double>(Convert.FromBase64String((string)column["values"]).AsSpan()).ToArray();
    }

    private static JsonNode Ask(string header, params (string Name, byte[] Bytes)[] inputs)
    {
        var request = JsonNode.Parse(header)!;
        request["inputs"] = new JsonObject(inputs.Select(input => KeyValuePair.Create(input.Name, (JsonNode)input.Bytes.Length)));
        return Send(request.ToJsonString(), [.. inputs.SelectMany(input => input.Bytes)]);
    }

    private static JsonNode Send(string header, byte[] attachments)
    {
        using var input = new MemoryStream([.. Encoding.UTF8.GetBytes(header + "\n"), .. attachments]);
        using var output = new MemoryStream();
        Application.Run(["request"], new Terminal(output, TextWriter.Null) { OpenInput = () => input });
        return JsonNode.Parse(output.ToArray())!;
    }
}
