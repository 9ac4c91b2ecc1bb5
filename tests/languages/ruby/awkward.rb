require "set"
=begin
REMARK: an apostrophe ' and a quote "
=end
module Shop
  PATTERN = /["'#]+\/#{part}/i # REMARK
  WORDS = %w[it's a # b] + %i[c d]
  MILLION = 1_000_000 + 2r + ?" .ord

  class Shelf < Base
    attr_reader :rows

    def label(key:, **rest)
      text = wrap(<<~TEXT, 'a # b', :"c d")
        It's " # text #{inner + 1} more
      TEXT
      plain = <<~'TEXT'
        it's plain
      TEXT
      @rows&.each { |row| $stdout.puts "a #{row} # b" unless row.empty? }
      case key when 1, 2 then { size: 1, :kind => 2 } else rest.map do |a| a end end
    rescue Error => error
      retry
    end

    private def self.size = 3
  end
end

def last
  sentinel
end
__END__
REMARK: it's data
