using System.Runtime.InteropServices;
using NetSurv.IO;
using static NetSurv.IO.ReadStatLibrary;
using static NetSurv.Tests.IO.Files;

namespace NetSurv.Tests.IO;

public class ReadStatTests
{
    private const int TextType = 0, DoubleType = 5;

    private delegate nint Sink(nint bytes, nint length, nint context);

    private delegate nint AddVariable(nint writer, string name, int type, nint width);

    private delegate nint AddLabelSet(nint writer, int type, string name);

    private delegate void AddLabel(nint labelSet, double value, string label);

    private delegate void AddTextLabel(nint labelSet, string value, string label);

    private delegate void SetFormat(nint variable, string format);

    private delegate int AddMissing(nint variable, double value);

    private delegate int InsertNumber(nint writer, nint variable, double value);

    private delegate int InsertText(nint writer, nint variable, string value);

    [Theory]
    [InlineData("sas7bdat", "YYMMDD10", 16_517)]
    [InlineData("sas7bdat", "DATETIME20", 16_517 * 86_400.0)]
    [InlineData("sas7bdat", "DTMONYY7", 16_517 * 86_400.0)]
    [InlineData("xport", "DATE9", 16_517)]
    [InlineData("xport", "DEUDFDD10", 16_517)]
    [InlineData("xport", "YEAR4", 16_517)]
    [InlineData("por", "DATE11", 154_292 * 86_400.0)]
    [InlineData("sav", "EDATE10", 154_292 * 86_400.0)]
    public void SasAndSpssFilesAreRead(string format, string dateFormat, double stored)
    {
        Assert.SkipUnless(IsInstalled, "ReadStat (libreadstat1) is not installed.");
        byte[] file = Sample(format, dateFormat, stored);
        var table = Read(file);
        Assert.Equal([$"SEX Number: 2 {(format == "sav" ? "missing" : "9")}", "SEEN Date: 2005-03-22 missing",
            "TOWN Text: Lund missing"], Dump(table));
        Assert.Equal(format == "sav" ? "Female" : "2", table["sex"].Display(2));
        Assert.Equal("Date of diagnosis", table["seen"].Label);
        Assert.Equal(["TOWN Text: Lund missing"], Dump(Read(file, new() { Columns = ["town"] })));
        Assert.Equal(2, Read(file, new() { Columns = [] }).RowCount);
        Refused(() => Read(file[..(format == "por" ? 500 : 200)]), "cannot be read as");
        Refused(() => DataFile.ReadSheet(new(Input(file), new(), new()) { AvailableBytes = 10 }), "does not fit in memory");
    }

    [Theory]
    [InlineData("1", "Female", "Female")]
    [InlineData("M", "Mujer", "Mujer")]
    [InlineData("F", "Female", "F")]
    [InlineData("C18", "Colon", "C18")]
    public void TextKeepsItsCodesUnlessTheyWouldSwapTheSexes(string code, string label, string value)
    {
        Assert.SkipUnless(IsInstalled, "ReadStat (libreadstat1) is not installed.");
        var table = Read(Sample("sav", "F8", 0, code, label));
        var town = table["town"];
        Assert.Equal(1, NetSurv.Expressions.Expression.Parse($"town == \"{label}\"", "test").Numbers(table)[0]);
        Assert.Equal(value, town[0]);
        Assert.Equal(label, town.Display(town.Values[0]));
    }

    [Fact]
    public void AUsersOwnFormatIsForDatesOnlyIfTheValuesAre()
    {
        Assert.Null(DateFormats.OfSas("DATEGRP", [1, 2, 3]));
        Assert.NotNull(DateFormats.OfSas("DATEGRP", [16_517]));
        Assert.Null(DateFormats.OfSas("YEARGRP", [2005]));
    }

    [Fact]
    public void AValueHasTheSizeThatEachCompilerGivesIt()
    {
        Assert.Equal(16, Marshal.SizeOf<PackedValue>());
        Assert.Equal(24, Marshal.SizeOf<MicrosoftValue>());
    }

    [Fact]
    public void WithoutTheLibraryOneLineSaysHowToGetIt() =>
        Assert.Matches("^[^\n]*apt install libreadstat1[^\n]*$", ReadStatReader.NotInstalled("a.sav").Message);

    private static T Function<T>(string name) => Marshal.GetDelegateForFunctionPointer<T>(Export(name));

    private static byte[] Sample(string format, string dateFormat, double date, string text = "Lund", string textLabel = null)
    {
        List<byte> file = [];
        Sink sink = (bytes, length, _) =>
        {
            file.AddRange(Enumerable.Range(0, (int)length).Select(i => Marshal.ReadByte(bytes, i)));
            return length;
        };
        nint writer = Call("writer_init");
        Call("set_data_writer", writer, Marshal.GetFunctionPointerForDelegate(sink));
        var add = Function<AddVariable>("add_variable");
        nint sex = add(writer, "SEX", DoubleType, 8), seen = add(writer, "SEEN", DoubleType, 8), town = add(writer, "TOWN", TextType, 8);
        Function<SetFormat>("variable_set_format")(seen, dateFormat);
        Function<SetFormat>("variable_set_label")(seen, "Date of diagnosis");
        if (textLabel is not null)
        {
            nint labels = Function<AddLabelSet>("add_label_set")(writer, TextType, "towns");
            Function<AddTextLabel>("label_string_value")(labels, text, textLabel);
            Call("variable_set_label_set", town, labels);
        }
        if (format == "sav")
        {
            nint labels = Function<AddLabelSet>("add_label_set")(writer, DoubleType, "sexes");
            Function<AddLabel>("label_double_value")(labels, 2, "Female");
            Call("variable_set_label_set", sex, labels);
            Function<AddMissing>("variable_add_missing_double_value")(sex, 9);
        }
        Assert.Equal(0, (int)Call($"begin_writing_{format}", writer, 0, 2));
        var insert = Function<InsertNumber>("insert_double_value");
        for (int row = 0; row < 2; row++)
        {
            Assert.Equal(0, (int)Call("begin_row", writer));
            insert(writer, sex, row == 0 ? 2 : 9);
            _ = row == 0 ? insert(writer, seen, date) : Call("insert_missing_value", writer, seen);
            Function<InsertText>("insert_string_value")(writer, town, row == 0 ? text : "");
            Call("end_row", writer);
        }
        Assert.Equal(0, (int)Call("end_writing", writer));
        Call("writer_free", writer);
        GC.KeepAlive(sink);
        return [.. file];
    }
}
