using System.Globalization;
using System.Text;
using NetSurv.IO;
using static NetSurv.Tests.IO.Files;

namespace NetSurv.Tests.IO;

public class CsvKernelTests
{
    [Theory]
    [InlineData('.')]
    [InlineData(',')]
    public void NumbersAreRoundedAsTheRuntimeRoundsThem(char mark)
    {
        var random = new Random(1);
        string Digits(int most) => string.Concat(Enumerable.Range(0, random.Next(most + 1)).Select(_ => (char)('0' + random.Next(10))));
        string Number(int i) => (i % 3 == 0 ? "-" : "") + (i % 5) switch
        {
            0 => random.Next(10) + Digits(14),
            1 => $"{Digits(9)}.{random.Next(10)}{Digits(14)}",
            2 => $"0.{new string('0', random.Next(8))}{Digits(20)}",
            3 => (random.NextDouble() * Math.Pow(10, random.Next(-30, 15))).ToString("R", CultureInfo.InvariantCulture),

            // Halfway between two doubles, and just to either side.
            _ => $"{(1L << 52) + random.NextInt64(1L << 52)}.{random.GetItems(["5", "50", "499", "501"], 1)[0]}",
        };

        string[] numbers = [.. Enumerable.Range(0, 60_000).Select(Number)];
        var table = Read("n;x\n" + string.Concat(numbers.Select(number => $"0{mark}5;{number.Replace('.', mark)}\n")));
        Assert.Equal(numbers.Select(number => double.Parse(number, CultureInfo.InvariantCulture) + 0.0), table["x"].Values);
    }

    [Theory]
    [InlineData("-")]
    [InlineData("-.")]
    [InlineData("1.2.3")]
    [InlineData("1-2")]
    [InlineData("--1")]
    [InlineData("1e")]
    [InlineData("1:5")]
    [InlineData("1/2")]
    [InlineData("12 34")]
    [InlineData("0x10")]
    public void NearNumbersAreNotNumbers(string cell) => Refused(() => Read($"a,b\n1,2.5\n2,3.5\n3,{cell}\n"), "line 4", cell);

    [Fact]
    public void AnyCutIntoBlocksGivesTheCellsAndLinesThatWereWritten()
    {
        string[] ends = ["\n", "\r\n", "\r"], pieces = ["w", "long words ", ",", "\"", "\n", ";", "é", new('z', 70)];
        for (int seed = 0; seed < 150; seed++)
        {
            var random = new Random(seed);
            string end = ends[seed % 3];
            var file = new StringBuilder("n,text,x" + end);
            List<(string Text, string Place)> written = [];
            for (int row = 0, line = 2; row < 60; row++, line++)
            {
                for (; random.Next(8) == 0; line++)
                    file.Append(end);
                string text = $"a{string.Concat(random.GetItems(pieces, random.Next(4)))}b";
                bool quoted = text.AsSpan().ContainsAny(",\"\n") || random.Next(4) == 0;
                file.Append(CultureInfo.InvariantCulture,
                    $"{row},{(quoted ? $"\"{text.Replace("\"", "\"\"")}\"" : text)},{row / 8.0}{end}");
                written.Add((text, $"line {line}"));
                line += text.Count('\n');
            }

            var job = new ReadJob(Input(Utf8(file.ToString())), new(), new() { Threads = 1 + seed % 2 });
            var table = CsvReader.Read(job, blockSize: 1 + random.Next(400)).ToTable();
            Assert.Equal(written, Enumerable.Range(0, table.RowCount).Select(row => ((string)table["text"][row], table.Source.Place(row))));
            Assert.Equal(Enumerable.Range(0, 60).Select(row => row / 8.0), table["x"].Values);
        }
    }

    [Fact]
    public void ThreadsShareOnePoolOfTexts()
    {
        string[] texts = [.. Enumerable.Range(0, 100_000).Select(row => row * 7919 % 70_001)
            .Select(n => $"p{n}".PadLeft(n % 20, 'p').PadRight(n % 29, 'x'))];
        var column = Read("id,n\n" + string.Concat(texts.Select(text => text + ",1\n")))["id"];
        Assert.Equal(texts, column.Values.Select(column.Format));
        Assert.Equal(70_001, column.Texts.Length);
    }

    [Fact]
    public void ReadingReportsProgressAndCanBeCancelled()
    {
        var progress = new LastReport();
        DataFile.Read(Input(Utf8("a,b\n1,2\n")), null, new() { Progress = progress });
        Assert.Equal(new("Reading data", 1, 1), progress.Last);
        Assert.Throws<OperationCanceledException>(() => DataFile.Read(Input(Utf8("a,b\n1,2\n")), null, new() { Cancellation = new(true) }));
    }

    private sealed class LastReport : IProgress<ProgressReport>
    {
        public ProgressReport Last { get; private set; }

        public void Report(ProgressReport value) => Last = value;
    }
}
