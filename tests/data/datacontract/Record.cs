// Writes the files in mono/. From this folder:
//   mcs -r:System.Runtime.Serialization -out:/tmp/record.exe Record.cs && mono /tmp/record.exe mono
using System;
using System.Collections.Generic;
using System.IO;
using System.Runtime.Serialization;
using System.Text;
using System.Xml;
using Other.Contracts;
using WebApiDemo.Models;

namespace Other.Contracts {
    public class Carrier { public string Code; }
    public class Depot { public Address Address; public List<int> Docks; public Carrier Owner; }
    public enum Speed { Slow, Fast }
}

namespace WebApiDemo.Models {
    public enum Color { Red, Green }
    public class Address { public string City; }
    public class Blank { }
    public class Page<T> { public List<T> Items; public int Total; }
    public class Pair<A, B> { public A Left; public B Right; }
    public class Tree { public string Name; public List<Tree> Children; public Tree Next; }
    [DataContract(Namespace = "urn:example:tickets")]
    public class Ticket { [DataMember] public int Id; [DataMember] public Address Seat; }
    [DataContract(Namespace = "")]
    public class Bare { [DataMember] public int Id; [DataMember] public Address Home; }
    public class HoldsBare { public Bare Bare; public List<Bare> Bares; }
    [DataContract]
    public class Casing {
        [DataMember] public int b, B, a, Z, _u, a1, a10, a2, é;
        [DataMember(Name = "two words")] public int Spaced;
        [DataMember(Name = "1st")] public int First;
        [DataMember(Name = "a_x0041_")] public int Lookalike;
        [DataMember(Name = "a-b")] public int Dashed;
    }
    public class Scalars {
        public sbyte I8 = -8; public byte U8 = 8; public short I16 = -16; public ushort U16 = 16;
        public uint U32 = 32; public long I64 = long.MinValue; public ulong U64 = ulong.MaxValue;
        public char Letter = 'é'; public decimal Money = 12.50m; public Uri Link = new Uri("http://example.com/a?b=1&c=2");
        public DateTime When = new DateTime(2020, 1, 2, 3, 4, 5, 120, DateTimeKind.Utc);
        public Color Color = Color.Red; public Speed Speed = Speed.Fast; public Speed? NoSpeed; public Speed? SomeSpeed = Speed.Slow;
        public Guid? NoKey; public byte[] NoBytes; public char? NoLetter;
    }
    public class Foreign {
        public Carrier Absent; public List<Carrier> Carriers; public Depot Depot; public List<Speed> Speeds;
        public List<Color> Colors; public Ticket Ticket; public List<List<Carrier>> Fleets;
    }
    public class Maps {
        public Dictionary<string, Address> Homes; public Dictionary<int, List<string>> Words;
        public Dictionary<string, int?> Counts; public Dictionary<Color, Carrier> Carriers;
        public Dictionary<string, Dictionary<string, int>> Deep; public Dictionary<string, string> Empty, Absent;
        public List<Dictionary<string, int>> Many;
    }
    public class Holes { public List<int?> Numbers; public List<Color?> Colors; public List<Address> Homes; public List<byte[]> Blobs; }
    public class Tuples { public Tuple<int, string> Pair; public List<Tuple<string, Address>> Many; }
    [CollectionDataContract(Namespace = "urn:example:routes")]
    public class Route : List<Carrier> { }
    public class HoldsRoute { public Route Route, NoRoute; }
    public class Anything { public object Flag = true, Nothing, Number = 2L, Real = 1.5, Text = "a"; }
}

static class Record {
    static string folder;

    // The settings of ASP.NET Web API's XmlMediaTypeFormatter.
    static void Save<T>(string name, T value) {
        var settings = new XmlWriterSettings {
            OmitXmlDeclaration = true, CheckCharacters = false, Encoding = new UTF8Encoding(false)
        };
        using (var writer = XmlWriter.Create(Path.Combine(folder, name + ".xml"), settings))
            new DataContractSerializer(typeof(T)).WriteObject(writer, value);
    }

    static List<T> L<T>(params T[] items) => new List<T>(items);
    static Dictionary<K, V> D<K, V>(K key, V value) => new Dictionary<K, V> { { key, value } };

    static void Main(string[] arguments) {
        folder = Directory.CreateDirectory(arguments[0]).FullName;
        var oslo = new Address { City = "Oslo" };
        var dhl = new Carrier { Code = "DHL" };
        var depot = new Depot { Address = oslo, Docks = L(1), Owner = dhl };
        var key = new Guid("0f8fad5b-d9cb-469f-a165-70867728950e");
        Save("blank", new Blank());
        Save("casing", new Casing());
        Save("scalars", new Scalars());
        Save("anything", new Anything());
        Save("tree", new Tree { Name = "a", Children = L(new Tree { Name = "b", Children = L<Tree>() }) });
        Save("foreign", new Foreign {
            Carriers = L(dhl, null), Depot = depot, Speeds = L(Speed.Fast), Colors = L(Color.Red),
            Ticket = new Ticket { Id = 1, Seat = oslo }, Fleets = L(L(dhl))
        });
        Save("maps", new Maps {
            Homes = D("ann", oslo), Words = D(1, L("one")), Counts = D("a", (int?)null), Carriers = D(Color.Red, dhl),
            Deep = D("a", D("b", 1)), Empty = new Dictionary<string, string>(), Many = L(D("c", 2))
        });
        Save("holes", new Holes {
            Numbers = L<int?>(1, null), Colors = L<Color?>(Color.Red, null), Homes = L(oslo, null),
            Blobs = L(new byte[] { 1 }, new byte[0], null)
        });
        Save("tuples", new Tuples { Pair = Tuple.Create(1, "a"), Many = L(Tuple.Create("b", oslo)) });
        Save("bare", new Bare { Id = 1, Home = oslo });
        Save("holds-bare", new HoldsBare { Bare = new Bare { Id = 1, Home = oslo }, Bares = L(new Bare { Id = 2 }) });
        Save("page-of-address", new Page<Address> { Items = L(oslo), Total = 1 });
        Save("page-of-int", new Page<int> { Items = L(1), Total = 1 });
        Save("page-of-list", new Page<List<string>> { Items = L(L("a")), Total = 1 });
        Save("pair", new Pair<Guid, Page<Carrier>> { Left = key, Right = new Page<Carrier> { Items = L(dhl), Total = 1 } });
        Save("pages", L(new Page<int?> { Items = L<int?>(1), Total = 1 }));
        Save("top-null", (Address)null);
        Save("top-null-list", (List<int>)null);
        Save("top-null-string", (string)null);
        Save("top-null-int", (int?)null);
        Save("top-null-enum", (Color?)null);
        Save("top-some-int", (int?)1);
        Save("top-empty-string", "");
        Save("top-bool", true);
        Save("top-char", 'A');
        Save("top-guid", key);
        Save("top-decimal", 1.50m);
        Save("top-bytes", new byte[] { 1, 2 });
        Save("top-no-bytes", new byte[0]);
        Save("top-tuple", Tuple.Create(1, "a"));
        Save("top-long-tuple", Tuple.Create(1, 2, 3, 4, 5, 6, 7));
        Save("top-nullables", L<int?>(1, null));
        Save("top-nullable-enums", L<Color?>(Color.Red, null));
        Save("top-enums", L(Color.Red));
        Save("top-guids", L(key));
        Save("top-chars", L('a'));
        Save("top-grid", L(L(oslo), L<Address>()));
        Save("top-nullable-grid", L(L<int?>(1)));
        Save("top-depots", L(depot));
        Save("top-map", D("ann", oslo));
        Save("top-map-of-lists", D(key, L(dhl)));
        Save("top-empty-map", new Dictionary<string, int>());
        Save("floats", L(0.0, 100.0, 123456789012345.0, 1e14, 1e15, 1.5e15, 0.0001, 0.00001, -1.25e-10, 1e100, double.MaxValue, 1234567890123456.0, 12345678901234568.0, 0.1 + 0.2));
        Save("singles", L(0.1f, 1e6f, 1e7f, 1.5e10f, 0.0001f, 0.00001f, 16777216f));
        Save("spaces", L(" a ", "\t", "a\nb"));
        Save("route", new Route { dhl });
        Save("holds-route", new HoldsRoute { Route = new Route { dhl } });
    }
}
