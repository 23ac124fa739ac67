using System.Text;
using System.Text.Json.Nodes;
using NetSurv.IO;
using NetSurv.Models;

namespace NetSurv.Tests.IO;

/// <summary>A model file as a tree that a test can edit, as a program in another language might.</summary>
internal static class SavedJson
{
    public static JsonNode Of(Model model)
    {
        using var stream = new MemoryStream();
        ModelFile.Write(model, stream);
        return JsonNode.Parse(stream.ToArray());
    }

    /// <summary>Renews the checksum first, so that an edit reaches the model.</summary>
    public static Model Open(JsonNode file)
    {
        file["checksum"] = Checksum.Of(Encoding.UTF8.GetBytes(file["model"].ToJsonString()));
        return ModelFile.Read(new MemoryStream(Encoding.UTF8.GetBytes(file.ToJsonString())), "m.json");
    }
}
