# Watches for a word and prints each hit: ruby print_hits.rb SOCKET WORD
# It needs only the msgpack gem (on Debian: apt install ruby-msgpack).
require "msgpack"
require "socket"

REQUEST, REPLY, EVENT = 0, 1, 2
path, word = ARGV
abort "usage: ruby print_hits.rb SOCKET WORD" unless word
$stdout.sync = true

socket = UNIXSocket.new(path)
word = word.dup.force_encoding("UTF-8")
socket.write [REQUEST, 1, "subscribe", [{ topics: ["hit"] }]].to_msgpack
socket.write [REQUEST, 2, "watch.add", [{ name: word, text: word }]].to_msgpack

MessagePack::Unpacker.new(socket).each do |message|
  case message
  in [REPLY, id, error, _]
    # A watch outlives this program, so on a second run its name is already taken.
    abort error["message"] if error && error["code"] != "conflict"
    puts "watching for #{word}" if id == 2
  in [EVENT, "hit", [hit]]
    puts "page #{hit["page"]}: #{hit["context"].inspect}" if hit["name"] == word
  end
end
